"""What every exported figure, table and text must say, since each may be used without the others."""

from ..results.result import Result

NOT_CONVERGED = "The sampler did not converge, so do not use these numbers."
_SIMULATED = "The data are simulated, and describe no real material."


def caveats(result: Result) -> str:
    """Return the sentences on simulated data and failed convergence, or "" if neither applies."""
    sentences = [_SIMULATED] * (result.study.origin == "simulated") + [NOT_CONVERGED] * (not result.summary.converged)
    return " ".join(sentences)


def joined(*sentences: str) -> str:
    """Return the sentences that are not empty, as one paragraph."""
    return " ".join(filter(None, sentences))
