"""Makes this gallery again from the bundled studies."""

from pathlib import Path

import calibrate
from calibrate.report.words.predictions import answer_sentence
from calibrate.report.words.status import grouped_warnings
from calibrate.results.run import summary_of

FIGURES = {
    "apsr": ["prediction-by_length", "prediction-wall", "readings"],
    "jewell": ["test-shear_box-extra_shear_ratio"],
    "apsr-simulated": ["test-nylon_pullout_gauges-force-2", "test-nylon_pullout_curve-elongation"],
}

if __name__ == "__main__":
    here = Path(__file__).parent
    lines = [
        "# Gallery",
        "",
        "First pages and a few figures of three reports. `python reports/examples/remake.py` writes this.",
    ]
    for old in here.glob("*.png"):
        old.unlink()
    for name, figures in FIGURES.items():
        run = calibrate.run(name)
        summary = summary_of(run)
        lines += ["", f"## {summary.title}", "", f"`calibrate run {name}`", ""]
        lines += [f"- **{each.title}**: {answer_sentence(each)}" for each in summary.predictions.values()]
        lines += ["", "Warnings:", "", *(f"- {each}" for each in grouped_warnings(summary)), ""]
        for figure in figures:
            (here / f"{name}-{figure}.png").write_bytes(run.files[f"figures/{figure}.png"])
            lines.append(f'<img src="{name}-{figure}.png" alt="{figure}" width="420">')
    (here / "README.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
