"""A simulator's listing of a whole job. The program's output lies between the loader's last line and the trailer."""

import re
from collections.abc import Iterator

from edne.errors import InputError

_SYSTEM = re.compile(rb"(?m)^[ \f01]*(?:\$(?:JOB|IBJOB|EXECUTE)\b|IBJOB VERSION|UNUSED CORE)")
_LOADED = re.compile(rb"[ \f01]*UNUSED CORE")
_LOADER_HEADING = re.compile(rb"[ \f1].*IBLDR .*PAGE")
_NOTICE = re.compile(rb"(?m)^[ 0]*(?:UNDE?R|OVER)FLOW +AT +[0-7]+")
_TRAILER = re.compile(rb"[ \f1]*(?:[0-9]+ LINES OUTPUT|\$[A-Z]+)")


def is_listing(head: bytes) -> bool:
    return bool(_SYSTEM.search(head) or _NOTICE.search(head))


class Listing:
    """It may hold several jobs, or have been cut down to the output and its notices."""

    def __init__(self, head: bytes, name: str) -> None:
        self._name, self._whole_job, self._notices = name, bool(_SYSTEM.search(head)), 0
        self.cut_off = False

    def sift(self, lines: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
        """Each line, and whether the program printed it."""
        running = ever_ran = not self._whole_job
        started, blank = running, b""
        for line in lines:
            notice = running and bool(_NOTICE.match(line))
            if blank:  # held back, because a notice brings a blank line of its own
                yield blank, not notice
                blank = b""
            self._notices += notice
            if _LOADED.match(line):
                running, ever_ran, started = True, True, False
                yield line, False
            elif not running or notice or (not started and (not line.strip(b" \n") or _LOADER_HEADING.match(line))):
                yield line, False
            elif not line.strip(b" \n"):
                blank = line
            else:
                running = started = not _TRAILER.match(line)
                yield line, running
        if blank:
            yield blank, True
        self.cut_off = running and self._whole_job
        if not ever_ran:
            raise InputError(f"{self._name}: not a printout: a job that was never loaded, as no line says UNUSED CORE")

    def note(self) -> str:
        notices = f", among them {self._notices} for underflow or overflow" if self._notices else ""
        cut = "; it has no trailer, and may be cut off" * self.cut_off
        return f"{self._name} is a simulator's listing; the system's own lines were passed over{notices}{cut}"
