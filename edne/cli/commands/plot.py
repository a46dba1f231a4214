"""The `edne plot` command, which renders stored .4020 plotter frames as images."""

import argparse
from collections import Counter
from pathlib import Path

from edne.cli.files.frames import write_frames
from edne.errors import InputError
from edne.sc4020.frame_files import MAX_FRAMES, FrameWriter
from edne.sc4020.order_files import read_frame

DESCRIPTION = "Convert stored plotter frames (.4020 files) to the images that `edne run` would have drawn."

EXAMPLES = """
  edne punch --sample | edne run - --plot-format 4020 --plots film -o sample.txt
  edne plot film/001_L16_N4_K0.4020
  edne plot film --plot-format pdf --plots paper
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frames", metavar="FRAME.4020", nargs="+", help="a .4020 file, a folder of such files, or - for standard input"
    )
    parser.add_argument("--plots", metavar="DIR", help="the folder for the images (default: the first frame's folder)")
    parser.add_argument(
        "--plot-format",
        choices=("png", "svg", "pdf"),
        default="png",
        help="png (default) or svg for one image per frame, or pdf for one file with a page per frame",
    )


def run(arguments: argparse.Namespace) -> int:
    """Render the named frames as images in the output folder, and return the exit status."""
    files = [file for name in arguments.frames for file in _expand_frame_argument(name)]
    stems = ["stdin" if file == "-" else Path(file).stem for file in files]
    if len(files) > MAX_FRAMES:
        raise InputError(f"{len(files):,} frames were given, and the limit is {MAX_FRAMES:,}. Plot fewer at a time.")
    commonest_stem, repeats = Counter(stems).most_common(1)[0]
    if repeats > 1 and arguments.plot_format != "pdf":
        raise InputError(
            f"{repeats} frames are named {commonest_stem}, so their images would overwrite each other. "
            "Plot them into separate folders."
        )
    folder = Path(arguments.plots or Path(files[0]).parent)
    with write_frames(FrameWriter(stems, arguments.plot_format), folder, replace_all=False) as write_frame:
        for file in files:
            write_frame(read_frame(file))
    return 0


def _expand_frame_argument(name: str) -> list[str]:
    """Return the .4020 files in a folder, or just `name` if it is not a folder. Raise InputError if there are none."""
    if name == "-" or not Path(name).is_dir():
        return [name]
    files = sorted(str(path) for path in Path(name).glob("*.4020"))
    if not files:
        raise InputError(f"{name}: this folder contains no .4020 files")
    return files
