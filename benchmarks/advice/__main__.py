"""Score the advice against the truth: `python -m benchmarks.advice`."""

from benchmarks.plant import set_up

set_up()

from benchmarks.advice.scoring import score_policies, score_stock  # noqa: E402  Django must be set up first.

PLANTS = 1000

print(f"{PLANTS:,} simulated plants a row. A failure costs five planned replacements.")
print("shape   failures  preventive  above optimum  saving on run to failure  on MTBF  range holds")
for shape, failures in ((2.5, 30), (2.5, 10), (1.0, 30)):
    score = score_policies(shape, failures, PLANTS)
    print(
        f"{shape:<7}{failures:>9}{score.preventive:>12.1%}{score.excess:>15.2%}"
        f"{score.saving_on_failure:>26.1%}{score.saving_on_mtbf:>9.1%}{score.range_holds:>13.1%}"
    )
stated, seen = score_stock(PLANTS // 2)
print(
    f"Stock, {PLANTS // 2} parts: the stated chance of running out is {stated:.1%}, and the simulation sees {seen:.1%}."
)
