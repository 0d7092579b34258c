"""Every outcome of a random procedure, with its exact probability."""

from unittest import mock

from relest.sampling import chance


def every_outcome(procedure):
    """Run `procedure` once for each path through the random choices in `relest.sampling.chance`."""
    paths, outcomes = [[]], []
    while paths:
        outcomes.append(_follow(paths.pop(), paths, procedure))
    assert abs(sum(probability for probability, _ in outcomes) - 1) < 1e-12
    return outcomes


def _follow(path, paths, procedure):
    taken, probability = [], 1.0

    def choose(chances):
        nonlocal probability
        possible = [option for option, chance_of in enumerate(chances) if chance_of > 1e-14]
        if len(taken) < len(path):
            option = path[len(taken)]
        else:
            option = possible[0]
            paths.extend([*taken, other] for other in possible[1:])
        taken.append(option)
        probability *= chances[option]
        return option

    with mock.patch.multiple(
        chance,
        coin=lambda heads, rng: choose([1 - heads, heads]) == 1,
        uniform_index=lambda count, rng: choose([1 / count] * count),
        uniform_pair=lambda count, rng: (choose([1 / count] * count), choose([1 / (count + 1)] * (count + 1))),
        weighted_index=lambda weights, start, stop, total, rng: start + choose(weights[start:stop] / total),
    ):
        result = procedure()
    return probability, result


def moments(outcomes, truth):
    """The bias, the variance and the mean variance estimate of (estimate, variance estimate) outcomes."""
    return (
        sum(chance_of * (estimate - truth) for chance_of, (estimate, _) in outcomes),
        sum(chance_of * (estimate - truth) ** 2 for chance_of, (estimate, _) in outcomes),
        sum(chance_of * variance for chance_of, (_, variance) in outcomes),
    )
