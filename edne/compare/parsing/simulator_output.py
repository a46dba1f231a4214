"""A simulator's output for a whole job. The program's own lines lie between the loader's last line and the trailer."""

import re
from collections.abc import Iterator

from edne.errors import InputError

# Carriage control may lead any of these: the system also uses "-", for two blank lines.
_SYSTEM = re.compile(rb"(?m)^[-01 \f]*(?:\$(?:JOB|IBJOB|EXECUTE)\b|IBJOB VERSION|UNUSED CORE)")
_LOADED = re.compile(rb"[-01 \f]*UNUSED CORE")
_LOADER_HEADING = re.compile(rb"[ \f1].*IBLDR .*PAGE")
_TRAP_NOTICE = re.compile(rb"(?m)^[ 0]*(?:(?:UNDE?R|OVER)FLOW +AT +[0-7]+|ADDRESS +AT +[0-7]+ +ODD)")
_TRAILER = re.compile(rb"[-01 \f]*(?:[0-9]+ LINES OUTPUT|\$[A-Z]+|EOF +END OF OUTPUT)")
_TAPE_MARK = re.compile(rb"(?m)^\f?\*EOF\*")  # as listtape shows one

Judged = Iterator[tuple[bytes, bool]]  # each line, and whether the program printed it


def is_simulator_output(head: bytes) -> bool:
    return any(pattern.search(head) for pattern in (_SYSTEM, _TRAP_NOTICE, _TAPE_MARK))


class SimulatorOutput:
    """A simulator's output. It may hold several jobs, or have been cut down to the printout and its notices."""

    def __init__(self, head: bytes, name: str) -> None:
        self._name, self._whole_jobs = name, bool(_SYSTEM.search(head))
        self._notices = 0
        self.cut_off = False

    def sift(self, lines: Iterator[bytes]) -> Judged:
        return self._without_notices(self._within_runs(lines))

    def note(self) -> str:
        note = f"{self._name} is a simulator's output; the system's own lines were passed over"
        if self._notices:
            note += f", among them {self._notices} from the trap for underflow, overflow and odd addresses"
        if self.cut_off:
            note += "; it has no trailer, and may be cut off"
        return note

    def _within_runs(self, lines: Iterator[bytes]) -> Judged:
        # The trap's notices still count as output here.
        loaded = ever_loaded = printing = not self._whole_jobs
        for line in lines:
            if _LOADED.match(line):
                loaded, ever_loaded, printing = True, True, False
            elif _TRAILER.match(line):
                loaded = printing = False
            elif loaded and not printing:
                printing = not _may_follow_the_loader(line)
            if printing:
                yield line, not _TAPE_MARK.match(line)
            else:
                yield line, loaded and bool(_TRAP_NOTICE.match(line))
        self.cut_off = loaded and self._whole_jobs
        if not ever_loaded:
            raise InputError(f"{self._name}: not a printout: a job that was never loaded, as no line says UNUSED CORE")

    def _without_notices(self, judged: Judged) -> Judged:
        blank = b""  # held back, because on paper a notice brings a blank line of its own
        for line, is_output in judged:
            is_notice = is_output and bool(_TRAP_NOTICE.match(line))
            self._notices += is_notice
            if blank:
                yield blank, not is_notice or line.startswith(b"0")
            blank = line if is_output and _is_blank(line) else b""
            if not blank:
                yield line, is_output and not is_notice
        if blank:
            yield blank, True


def _may_follow_the_loader(line: bytes) -> bool:
    is_empty = _is_blank(line.removeprefix(b"0"))
    return is_empty or bool(_LOADER_HEADING.match(line) or _TRAP_NOTICE.match(line))


def _is_blank(line: bytes) -> bool:
    return not line.strip(b" \n")
