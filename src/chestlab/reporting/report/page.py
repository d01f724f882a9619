"""A report as one HTML file that needs nothing else."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jinja2

from chestlab.errors import DISCLAIMER
from chestlab.reporting.report.accuracy import is_corrected
from chestlab.reporting.report.content import Report
from chestlab.reporting.report.embedding import audio_uri, picture_uri
from chestlab.reporting.report.flow import tests_segments
from chestlab.reporting.report.mistakes import mistake_of
from chestlab.reporting.report.table import heading, shown

MARK = '<meta name="chestlab-format-version"'  # by which a report is known for ours


@dataclass(frozen=True)
class Page:
    report: Report

    def html(self, *, with_audio: bool) -> str:
        pages = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined
        )
        pages.filters |= {"audio_uri": audio_uri, "heading": heading, "shown": shown}
        return pages.get_template("page.html.j2").render(with_audio=with_audio, **self._content)

    @cached_property
    def _content(self) -> dict[str, Any]:
        main, best = self.report.main, self.report.main.winner
        contrasts = best.task.contrasts(best.cases).values()
        return {
            "report": self.report,
            "main": main,
            "best": best,
            "corrected": is_corrected(main),
            "of_segments": tests_segments(best),
            "several": len(contrasts) > 1,
            "pairs": min(contrast.matched_pairs() for contrast in contrasts if contrast.positive.any()),
            "disclaimer": DISCLAIMER,
            "tables": self.report.tables,
            "pictures": {name: picture_uri(figure) for name, figure in self.report.figures.items()},
            "mistakes": [mistake_of(best, error) for error in best.worst_errors],
        }
