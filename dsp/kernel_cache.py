"""A cache of machine code that no change of the source can outlive.

Numba checks only a kernel's own file, but compiles into it the kernels and the constants that the
file imports. So here the key is the text of that file and of all that it imports from Seyir, at
any depth. A kernel must take tables and weights as arguments, since data files are not in the key.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_ROOT = Path(__file__).parents[1]
# Several times quicker than parsing, at every start. Ruff refuses relative imports.
_IMPORT = re.compile(rb"^\s*(?:from|import) seyir\.([\w.]+)(?: import (\([^)]*|.*))?", re.M)


class KernelCache(FunctionCache):  # type: ignore[misc]
    """A Numba cache for one function, stamped with all the sources that it is made from."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = source_digest(Path(function.__code__.co_filename))
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)


@cache
def source_digest(file: Path) -> str:
    """A hash of `file` and of its imports, whatever their dates and wherever they are installed."""
    found, waiting = {file}, [file]
    while waiting:
        new = _read(waiting.pop())[1] - found
        found |= new
        waiting += new
    return hashlib.sha256(b"".join(sorted(_read(each)[0] for each in found))).hexdigest()


@cache
def _read(file: Path) -> tuple[bytes, frozenset[Path]]:
    """A file's hash, and the files that it imports."""
    source = file.read_bytes()
    imported = set()
    for module, names in _IMPORT.findall(source):
        base = _ROOT.joinpath(*module.decode().split("."))
        imported |= {base.with_suffix(".py"), base / "__init__.py"}
        if base.is_dir():
            imported |= {base / f"{name.decode()}.py" for name in re.findall(rb"\w+", names)}
    return hashlib.sha256(source).digest(), frozenset(filter(Path.is_file, imported))
