"""Keeps compiled kernels on disk, in place of numba's own cache.

That one notices a change only in a kernel's own file, though the code of the kernels that it calls is compiled in. It
also fails on a damaged file, and passes over a folder that it cannot write to.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import base, caching, compiler, serialize
from numba.core.codegen import Codegen
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_FILE_FORMAT = 2
_VERSIONS = (_FILE_FORMAT, sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)


class KernelCache(caching.NullCache):
    """One file for each kernel and signature: a checksum, then the code. Any folder serves that has a sound one."""

    def __init__(self, function: FunctionType, fingerprint: str) -> None:
        source = Path(function.__code__.co_filename)
        self._name = f"{source.stem}.{function.__name__.strip('<>')}"
        self._fingerprint = _digest((fingerprint, _VERSIONS, numba.config.BOUNDSCHECK))
        own = f"{source.parent.name}_{_digest(str(source.parent.absolute()))}"
        usual = [source.parent / "__pycache__", Path(AppDirs("numba", appauthor=False).user_cache_dir, own)]
        self._folders = [Path(numba.config.CACHE_DIR, own)] if numba.config.CACHE_DIR else usual

    def load_overload(
        self, signature: tuple[numba.types.Type, ...], target_context: base.BaseContext
    ) -> compiler.CompileResult | None:
        for folder in self._folders:
            with suppress(Exception):  # whatever is wrong with the file, compiling mends it
                content = (folder / self._file_name(signature, target_context.codegen())).read_bytes()
                checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(code).digest():
                    symbols, reduced = pickle.loads(code)
                    _provide(symbols, target_context)
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(reduced))
        return None

    def save_overload(self, signature: tuple[numba.types.Type, ...], compiled: compiler.CompileResult) -> None:
        if compiled.lifted or compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        code = pickle.dumps((_outside_symbols(compiled), serialize.dumps(compiled._reduce())))
        name = self._file_name(signature, compiled.codegen)
        for folder in self._folders:
            draft = folder / f"{name}.{os.urandom(6).hex()}.tmp"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(folder / name)
            except OSError:
                with suppress(OSError):
                    draft.unlink()
            else:
                return self._remove_outdated(folder)

    def _file_name(self, signature: tuple[numba.types.Type, ...], codegen: Codegen) -> str:
        variant = _digest((list(map(_layout, signature)), codegen.magic_tuple()))
        return f"{self._name}.{sys.implementation.cache_tag}.{self._fingerprint}.{variant}.nbc"

    def _remove_outdated(self, folder: Path) -> None:
        for file in folder.glob(f"{self._name}.{sys.implementation.cache_tag}.*.nbc"):
            if self._fingerprint not in file.name:
                with suppress(OSError):
                    file.unlink()


def _outside_symbols(compiled: compiler.CompileResult) -> list[str]:
    """What the code expects to find in the process."""
    module = compiled.library._final_module
    declared = (each.name for each in (*module.functions, *module.global_variables) if each.is_declaration)
    return [name for name in declared if binding.address_of_symbol(name)]


def _provide(symbols: list[str], target_context: base.BaseContext) -> None:
    """A refresh imports all that numba can compile, and SciPy, which takes a third of a second. Few kernels need it."""
    rtsys.initialize(target_context)
    if not all(map(binding.address_of_symbol, symbols)):
        target_context.refresh()


def _layout(kind: numba.types.Type) -> object:
    """A type's name leaves out the fields of a named tuple, which the code reads by position."""
    members = map(_layout, kind.types) if isinstance(kind, numba.types.BaseTuple) else ()
    return str(kind), getattr(kind, "fields", None) if isinstance(kind, numba.types.BaseTuple) else None, *members


def _digest(parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
