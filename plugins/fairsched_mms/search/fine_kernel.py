"""The fines of the local search, for each floor and each deadline that is missed.

A fine rises while its constraint is broken and falls while it holds. `spare` is each owner's value above its floor,
`room` its free time in each row, and `rows` the first and last row of each job.
"""

import numpy as np

from fairsched_engines.kernels import kernel

FAR = 1e300
_RISE, _FALL = 1.09, 0.987
_CEILING = 5
"""How many times its least value a fine may reach."""


@kernel
def strain(
    room: np.ndarray, fines: np.ndarray, lengths: np.ndarray, rows: np.ndarray, owner: int, enters: int, leaves: int
) -> float:
    """The change in an owner's fines for deadlines, if one job enters and one leaves."""
    change = 0.0
    for row in range(rows[enters, 0], rows[enters, 1]):
        grows = lengths[enters] - (lengths[leaves] if rows[leaves, 0] <= row < rows[leaves, 1] else 0.0)
        change += fines[owner, row] * (max(grows - room[owner, row], 0.0) + min(room[owner, row], 0.0))
    for row in range(rows[leaves, 0], rows[leaves, 1]):
        if room[owner, row] < 0 and not rows[enters, 0] <= row < rows[enters, 1]:
            change -= fines[owner, row] * min(lengths[leaves], -room[owner, row])
    return change


@kernel
def load(
    room: np.ndarray, fines: np.ndarray, late: np.ndarray, rows: np.ndarray, owner: int, job: int, length: float
) -> None:
    """Add a job's length to an owner's rows. `late` keeps each owner's fines for deadlines, and its broken rows."""
    for row in range(rows[job, 0], rows[job, 1]):
        before, after = room[owner, row], room[owner, row] - length
        room[owner, row] = after
        late[owner, 0] += fines[owner, row] * (min(before, 0.0) - min(after, 0.0))
        late[owner, 1] += (1.0 if after < 0 else 0.0) - (1.0 if before < 0 else 0.0)


@kernel
def review(
    spare: np.ndarray,
    room: np.ndarray,
    weights: np.ndarray,
    fines: np.ndarray,
    late: np.ndarray,
    least_weight: float,
    least_fine: float,
) -> None:
    """Adapt the `weights`, which are the fines for value, and the `fines` for time."""
    for owner in range(len(spare)):
        weight = weights[owner] * (_RISE if spare[owner] < 0 else _FALL)
        weights[owner] = min(max(weight, least_weight), _CEILING * least_weight)
        late[owner, 0] = late[owner, 1] = 0.0
        for row in range(room.shape[1]):
            fine = fines[owner, row] * (_RISE if room[owner, row] < 0 else _FALL)
            fines[owner, row] = min(max(fine, least_fine), _CEILING * least_fine)
            if room[owner, row] < 0:
                late[owner, 0] -= fines[owner, row] * room[owner, row]
                late[owner, 1] += 1


@kernel
def margin(spare: np.ndarray, late: np.ndarray, pull: np.ndarray, allowed: float) -> float:
    """How far beyond the demand an allocation is; −FAR if it is not feasible.

    `pull` is what a unit of margin takes of each owner's value, 0 for a hard floor. `allowed` is the total shortfall
    that may be left, or −1 where shortfalls do not add up.
    """
    left = allowed if allowed >= 0 else FAR
    for owner in range(len(spare)):
        if late[owner, 1] > 0 or (pull[owner] == 0 and spare[owner] < 0):
            return -FAR
        if pull[owner] > 0:
            left = left + min(spare[owner], 0.0) if allowed >= 0 else min(left, spare[owner] / pull[owner])
    return left
