"""Runs cells on the real tslab kernel, and prints the messages of each as JSON."""

import json
import subprocess
import sys
import time

from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name="tslab", stdout=subprocess.DEVNULL)
transcript = []
for cell in json.load(sys.stdin):
    request = client.execute(cell["code"])
    messages = []
    transcript.append(messages)
    interrupt_after = cell.get("interruptAfter")
    idle = False
    # An interrupted cell goes idle at once, and its widget's last update follows.
    awaited = cell.get("until")
    while not idle or awaited:
        message = client.get_iopub_msg(timeout=90)
        if message["parent_header"].get("msg_id") != request:
            continue
        kind, content = message["msg_type"], message["content"]
        if kind == "status":
            idle = content["execution_state"] == "idle"
            continue
        messages.append({"type": kind, **content})
        if awaited and awaited in json.dumps(content):
            awaited = None
        if len(messages) == interrupt_after:
            manager.interrupt_kernel()
    if interrupt_after or any(message.get("name") == "stderr" for message in messages):
        # tslab drops the cells that arrive within 200 ms of a failed one.
        time.sleep(0.5)
manager.shutdown_kernel(now=True)
json.dump(transcript, sys.stdout)
