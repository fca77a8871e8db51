"""Builds the extension when the wheel is made from a checkout that has not been set up."""

import subprocess
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ExtensionHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if not Path(self.root, "build", "labextension", "package.json").exists():
            subprocess.run(["node", "scripts/setup.mjs"], cwd=self.root, check=True)
