"""Imports a plugin from its path, under the same module name in the caller and in every worker."""

import sys
import zlib
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType

module_files: dict[str, str] = {}
"""The files of plugin modules that a worker may be unable to import by name."""


def import_plugin_file(path: Path) -> ModuleType:
    """A lone file, or a package by its `__init__.py`."""
    is_package = path.name == "__init__.py"
    name = path.parent.name if is_package else f"_fairsched_plugin_{zlib.crc32(bytes(path)):08x}"
    # Last, so that a plugin finds the files beside it and shadows nothing.
    if (home := str(path.parent.parent if is_package else path.parent)) not in sys.path:
        sys.path.append(home)
    module_files[name] = str(path)
    return import_known(name)


def remember_module(name: str) -> None:
    file = getattr(sys.modules.get(name), "__file__", None)
    if file and name != "__main__":
        module_files[name] = file


def import_known(name: str) -> ModuleType:
    """Import by name or, failing that, from the remembered file."""
    try:
        return sys.modules.get(name) or import_module(name)
    except ModuleNotFoundError:
        if name not in module_files:
            raise
    loader = SourceFileLoader(name, module_files[name])
    spec = spec_from_loader(name, loader)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    try:
        loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module
