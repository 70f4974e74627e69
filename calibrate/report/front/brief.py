"""The whole of the first page, as text."""

from dataclasses import dataclass

from ...common.display import shown_in
from ...results.result import Result
from ..calculations import Table, option_table
from ..words.decisions import verdict_sentence
from ..words.us_units import Wording
from .answers import AnswerRow, answer_row
from .basis import data_sentence, noise_sentence
from .cautions import Caution, cautions, not_covered, the_rest
from .first_answer import first_answer_paragraphs
from .parameters import ParameterRow, parameter_rows
from .ranking import relevance_to_first_answer


@dataclass(frozen=True)
class Brief:
    """The text of the report's first page, which the terminal also shows."""

    banners: list[str]
    data: str
    noise: str
    verdicts: list[str]
    options: dict[str, Table]
    """The table of options of each prediction that has them."""
    answers: list[AnswerRow]
    first_answer: list[str]
    parameters: list[ParameterRow]
    cautions: list[Caution]
    not_covered: list[str]
    other_warnings: str

    @classmethod
    def of(cls, result: Result) -> "Brief":
        """Return the first page of a result, in its report's units."""
        study, summary = result.study, Wording.of(result).warnings_of(result.summary)
        banners = [] if summary.converged else ["NOT CONVERGED. Do not use these numbers."]
        if study.origin == "simulated":
            banners.append("SIMULATED DATA, not measurements. Do not design from them.")
        chosen = cautions(summary, relevance_to_first_answer(study, result.predictions[:1]))
        answered = [(case, summary.predictions[case.name]) for case in result.predictions if summary.finished]
        with shown_in(result.settings.units):
            return cls(
                banners=banners,
                data=data_sentence(study),
                noise=noise_sentence(study),
                verdicts=[f"{case.name}: {text}" for case, each in answered if (text := verdict_sentence(case, each))],
                options={case.name: table for case, each in answered if (table := option_table(case, each))},
                answers=[answer_row(name, each) for name, each in summary.predictions.items()],
                first_answer=first_answer_paragraphs(result),
                parameters=parameter_rows(study, summary, result.predictions[:1]),
                cautions=chosen,
                not_covered=not_covered(summary),
                other_warnings=the_rest(summary, chosen),
            )
