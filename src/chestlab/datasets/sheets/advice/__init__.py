"""The settings that would read a sheet, worked out from its cells and the files beside it.

They are shown in a message, or written by `draft` into a config for the user to check, and only once they
have been tried: nothing is read on a guess.
"""

from chestlab.datasets.sheets.advice.message import UnreadSheetError, advising
from chestlab.datasets.sheets.advice.proposal import for_file, for_table

__all__ = ["UnreadSheetError", "advising", "for_file", "for_table"]
