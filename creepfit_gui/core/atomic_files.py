"""Writing a file so that a failure leaves the old one as it was."""

import errno
import os
import secrets
import stat
import time
import zlib
from contextlib import suppress
from pathlib import Path

from creepfit_gui.core.errors import InputError

_RETRY_PAUSES = (0.05, 0.1, 0.2, 0.4)
"""The pauses [s] between attempts to rename a file. On Windows, virus scanners and sync clients
hold a new file open for a moment."""
_ABANDONED_AFTER = 3600.0
"""The age [s] from which a temporary file counts as abandoned. No save takes this long."""
_NOT_ALLOWED = (
    "it or its folder is read-only, or another program has it open. Close it there, or save "
    "somewhere else"
)
_PROBLEMS = {
    errno.ENOSPC: "the disk is full. Free some space, or save on another disk",
    errno.EDQUOT: "your disk quota is used up. Free some space, or save on another disk",
    errno.EFBIG: "it is larger than the disk allows. Save on another disk",
    errno.EROFS: "the disk is read-only. Save somewhere else",
    errno.EACCES: _NOT_ALLOWED,
    errno.EPERM: _NOT_ALLOWED,
    errno.ENOENT: "its folder does not exist. Create the folder, or choose another",
    errno.ENOTDIR: "its folder does not exist. Create the folder, or choose another",
    errno.EISDIR: "that is a folder. Give the name of a file",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file so that it holds either all of `content` or what it held before."""
    try:
        _write(Path(path), content)
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        unknown = f"{reason}. Choose another name or folder"
        problem = _PROBLEMS.get(getattr(failure, "errno", 0), unknown)
        raise InputError(f"Cannot write {os.fspath(path)}: {problem}.") from failure


def _write(path: Path, content: bytes) -> None:
    try:
        mode: int | None = path.stat().st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "")
    if mode is not None and not stat.S_ISREG(mode):
        path.write_bytes(content)  # a pipe or a device must not be replaced by a file
        return
    # Renaming would get round the protection, which belongs to the file and not to its folder.
    if mode is not None and not (mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "")
    target = Path(os.path.realpath(path))
    prefix = f".creepfit-{zlib.crc32(os.fsencode(target.name)):08x}"
    _remove_leftovers(target.parent, prefix)
    temporary = target.with_name(f"{prefix}{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            if mode is not None:
                with suppress(OSError):  # some network drives keep no permissions
                    temporary.chmod(stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _remove_leftovers(folder: Path, prefix: str) -> None:
    """Delete the temporary files of killed saves: this target's, and old ones of any other."""
    for leftover in folder.glob(".creepfit-*.tmp"):
        with suppress(OSError):
            is_old = time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER
            if is_old or leftover.name.startswith(prefix):
                leftover.unlink()


def _replace(temporary: Path, target: Path) -> None:
    for pause in _RETRY_PAUSES:
        try:
            temporary.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    temporary.replace(target)
