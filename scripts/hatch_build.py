"""Builds the extension and the library when the wheel is made from a checkout that has not been set up."""

import subprocess
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ExtensionHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        built = ("build/labextension/package.json", "python/dantzig_wolfe/lib/package.json")
        if not all(Path(self.root, path).exists() for path in built):
            subprocess.run(["node", "scripts/setup.mjs"], cwd=self.root, check=True)
