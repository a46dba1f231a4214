"""Extraction of the program's own lines from a 7094 simulator's output for a whole job.

The program's lines lie between the loader's last line and the job's trailer. Among them may be *trap notices*, which
the operating system prints on an underflow, an overflow or an odd address.
"""

import re
from collections.abc import Iterator

from edne.common.formatting import format_count
from edne.errors import InputError

# Any of these lines may start with carriage control. The system also uses "-", which means two blank lines.
_SYSTEM_LINE = re.compile(rb"(?m)^[-01 \f]*(?:\$(?:JOB|IBJOB|EXECUTE)\b|IBJOB VERSION|UNUSED CORE)")
_END_OF_LOADING = re.compile(rb"[-01 \f]*UNUSED CORE")
_LOADER_HEADING = re.compile(rb"[ \f1].*IBLDR .*PAGE")
_TRAP_NOTICE = re.compile(rb"(?m)^[ 0]*(?:(?:UNDE?R|OVER)FLOW +AT +[0-7]+|ADDRESS +AT +[0-7]+ +ODD)")
_TRAILER = re.compile(rb"[-01 \f]*(?:[0-9]+ LINES OUTPUT|\$[A-Z]+|EOF +END OF OUTPUT)")
_TAPE_MARK = re.compile(rb"(?m)^\f?\*EOF\*")  # as the listtape utility prints one

ClassifiedLines = Iterator[tuple[bytes, bool]]  # each line, with True if the program printed it


def is_simulator_output(head: bytes) -> bool:
    """Return True if the start of a file contains an operating system line, a trap notice or a tape mark."""
    return any(pattern.search(head) for pattern in (_SYSTEM_LINE, _TRAP_NOTICE, _TAPE_MARK))


class SimulatorOutput:
    """A classifier for the lines of one simulator output file.

    The file may hold several jobs, or may have been trimmed to the printout and its trap notices. After all the lines
    have been read, `is_truncated` is True if the last job had no trailer.
    """

    def __init__(self, head: bytes, name: str) -> None:
        self._name = name
        self._has_whole_jobs = bool(_SYSTEM_LINE.search(head))
        self._notice_count = 0
        self.is_truncated = False

    def classify_lines(self, lines: Iterator[bytes]) -> ClassifiedLines:
        """Yield every line, with True if the program printed it and False if the system did."""
        return self._exclude_trap_notices(self._mark_execution_lines(lines))

    def note(self) -> str:
        """Return a note for the user that says which lines were skipped, and whether the file may be truncated."""
        note = f"{self._name} is a 7094 simulator's output, so the operating system's lines were skipped"
        if self._notice_count:
            note += (
                f", including {format_count(self._notice_count, 'message')} about underflow, overflow or odd addresses"
            )
        if self.is_truncated:
            note += ". The end-of-job lines are missing, so the output may be truncated"
        return note

    def _mark_execution_lines(self, lines: Iterator[bytes]) -> ClassifiedLines:
        """Yield every line, with True if it was printed while the program ran. That includes trap notices.

        Raise InputError at the end if the file holds a job but the program was never loaded.
        """
        is_loaded = was_ever_loaded = is_printing = not self._has_whole_jobs
        for line in lines:
            if _END_OF_LOADING.match(line):
                is_loaded = was_ever_loaded = True
                is_printing = False
            elif _TRAILER.match(line):
                is_loaded = is_printing = False
            elif is_loaded and not is_printing:
                is_printing = not _is_filler_after_loading(line)
            if is_printing:
                yield line, not _TAPE_MARK.match(line)
            else:
                yield line, is_loaded and bool(_TRAP_NOTICE.match(line))
        self.is_truncated = is_loaded and self._has_whole_jobs
        if not was_ever_loaded:
            raise InputError(
                f"{self._name}: this is not a printout. It is a simulator job whose program was never loaded, "
                "since the loader's UNUSED CORE line is missing."
            )

    def _exclude_trap_notices(self, lines: ClassifiedLines) -> ClassifiedLines:
        """Count the trap notices, and reclassify them and their own blank lines as not the program's.

        In paged output a notice is preceded by a blank line, so each blank line is held until the next line is known.
        In raw output the notice starts with the carriage control "0" instead.
        """
        held_blank = b""
        for line, is_output in lines:
            is_notice = is_output and bool(_TRAP_NOTICE.match(line))
            self._notice_count += is_notice
            if held_blank:
                yield held_blank, not is_notice or line.startswith(b"0")
            held_blank = line if is_output and _is_blank(line) else b""
            if not held_blank:
                yield line, is_output and not is_notice
        if held_blank:
            yield held_blank, True


def _is_filler_after_loading(line: bytes) -> bool:
    """Return True for a blank line, loader page heading or trap notice, which may precede the program's first line."""
    is_empty = _is_blank(line.removeprefix(b"0"))
    return is_empty or bool(_LOADER_HEADING.match(line) or _TRAP_NOTICE.match(line))


def _is_blank(line: bytes) -> bool:
    return not line.strip(b" \n")
