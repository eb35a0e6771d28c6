"""Imports a plugin from its path, under the same module name in the caller and in every worker."""

import sys
import zlib
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType

_PREFIX = "_fairsched_plugin_"
_paths: dict[str, Path] = {}


def import_plugin_file(path: Path) -> ModuleType:
    name = f"{_PREFIX}{zlib.crc32(bytes(path)):08x}"
    if name not in sys.modules:
        loader = SourceFileLoader(name, str(path))
        spec = spec_from_loader(name, loader)
        assert spec is not None
        module = sys.modules[name] = module_from_spec(spec)
        # Last, so that a plugin finds the files beside it and shadows nothing.
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        try:
            loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
        _paths[name] = path
    return sys.modules[name]


def plugin_files() -> dict[str, Path]:
    """The path of each module that was imported from a plugin file."""
    return dict(_paths)
