"""What stands against `guided`'s saving: the run that measures coverage, and what it has without learning."""

import pandas as pd

from relest.reporting.section import Section
from relest.sampling.settings import GUIDED, LEARNING
from relest.studies.evidence import by_subject
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.scenarios import BLOCK, at_level, geometric_means

_PRICE = "Pays from a price of"


def break_even_price(coverage_runs: pd.Series, saved: pd.Series) -> pd.Series:
    """The price J of a judgement, in test runs, at which saved × (1 + J) = coverage_runs. NaN if nothing is saved."""
    return (coverage_runs / saved.where(saved > 0) - 1).clip(lower=0)


def coverage_costs(summary: pd.DataFrame) -> pd.DataFrame:
    """A row for each subject on which `guided` had features, at its largest budget."""
    rows = at_level(summary, "class").dropna(subset="operational_runs")
    rows = rows[rows["budget"] == rows.groupby(["subject", "technique"])["budget"].transform("max")]
    columns = ["budget", "coverage_runs", "tests_executed", "operational_runs"]
    guided, learning = (
        rows[rows["technique"] == name].groupby("subject", sort=False)[columns].mean().astype(float)
        for name in (GUIDED, LEARNING)
    )
    guided = guided[guided["coverage_runs"] > 0]
    pool, runs, needed = (guided[column] for column in columns[1:])
    table = pd.DataFrame(
        {
            "Budget": guided["budget"].astype(int),
            "Runs for coverage": pool.astype(int),
            "Judged runs saved": needed - runs,
            _PRICE: break_even_price(pool, needed - runs),
        }
    )
    if len(learning):
        without = needed * (learning["tests_executed"] / learning["operational_runs"]).reindex(guided.index)
        table[f"Saved over {LEARNING}"] = without - runs
        table[f"Pays over {LEARNING} from"] = break_even_price(pool, without - runs)
    return table


def cost_sentence(costs: pd.DataFrame) -> str:
    """Empty where no subject has features."""
    if costs.empty:
        return ""
    pool = by_subject(costs["Runs for coverage"].to_dict(), "{:,.0f}".format)
    text = f" That leaves out the run of the whole pool that measures coverage for {GUIDED}: {pool} tests, none judged."
    if prices := costs[_PRICE].dropna().to_dict():
        text += (
            " In one assessment at the largest budget, it beats operational testing once judging a test costs "
            f"{by_subject(prices, '{:,.1f}'.format)} times as much as running it; a smaller sample has "
            "fewer runs to save."
        )
    if never := [str(name) for name in costs.index if name not in prices]:
        text += f" At that budget it pays at no price on {', '.join(never)}."
    return text


def add_costs(section: Section, costs: pd.DataFrame, group: SubjectGroup) -> None:
    if len(costs):
        section.table(
            f"coverage_cost{group.suffix}",
            costs.round(1).rename_axis("Subject").reset_index(),
            f"When coverage pays for {GUIDED}, on the {group.label}. It takes a run of every test, but no judgement "
            "of the output. A price is the cost of judging a test over that of running it, and is missing where "
            f"nothing is saved. The first is against operational testing; {LEARNING} is {GUIDED} without features, "
            "so the price against it is that of coverage itself. A run with coverage counts as an ordinary one, and "
            "features that you already have cost nothing. Any other technique that reads coverage needs the same run.",
        )


def add_one_round(section: Section, summary: pd.DataFrame, one_round: pd.DataFrame, group: SubjectGroup) -> None:
    guided = at_level(summary[(summary["technique"] == GUIDED) & (summary["mse"] > 0)], "class")
    if one_round.empty or guided.empty:
        return
    both = guided[guided["subject"].isin(group.leading)].merge(one_round, on=BLOCK, suffixes=("", "_at_once"))
    at_once = both["relative_mse"] * both["mse_at_once"] / both["mse"]
    means = geometric_means(pd.DataFrame({"with": both["relative_mse"], "without": at_once}).astype(float))
    if means.notna().all():
        section.finding(
            f"Without its learning, with the whole sample drawn in one round, {GUIDED} has "
            f"{means['without']:.2f} of operational testing's error, against {means['with']:.2f} with it "
            f"(geometric means over {', '.join(both['subject'].unique())})."
        )
