"""Refuses a checkpoint whose blocks another function made than the one that resumes it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from ..simulation import Reads, agree
from ._cells import Key
from ._checkpoint import Checkpoint, Stored
from ._own import OwnCells, OwnRates

# Blocks that nothing else vouches for are all made again, up to this many for a sample size.
_MOST_REDONE = 32


def require_same_function(
    checkpoint: Checkpoint,
    cells: OwnCells,
    sizes: Sequence[int],
    alpha: Sequence[float],
    threads: int | None,
) -> None:
    """Checks the stored sample sizes that the study wants, or else the smallest."""
    stored_sizes = checkpoint.sizes()
    for nobs in [size for size in sizes if size in stored_sizes] or stored_sizes[:1]:
        chosen = _blocks_to_redo(checkpoint, cells, nobs)
        levels = {level for stored in chosen for _, *rest in stored.block.keys for level in rest}
        blocks = cells.settled((one.block for one in chosen), sorted({*alpha, *levels}), threads)
        for stored, block in zip(chosen, blocks, strict=True):
            pairs = zip(stored.sums, cells.simulate(block, threads, None), strict=True)
            if not all(cells.same_sums(block, *pair) for pair in pairs):
                raise checkpoint.changed(_other_sums(stored, cells))


def _other_sums(stored: Stored, cells: OwnCells) -> str:
    nobs, (first, end), _ = stored.block
    evidence = f"replications {first} to {end - 1} at nobs={nobs} come out differently"
    if isinstance(cells, OwnRates) and "reads" not in stored.witness:
        return f"{evidence}, as they also do if an earlier fccm-rs lost ties to rounding"
    return evidence


def _blocks_to_redo(checkpoint: Checkpoint, cells: OwnCells, nobs: int) -> list[Stored]:
    """Compares each block's witness, and picks those whose sums would best show a change."""
    values = cells.pilot(nobs).values
    unvouched: list[Stored] = []
    telling: dict[tuple[Key, ...], list[Stored]] = {}
    for stored in checkpoint.blocks(nobs):
        if "reads" in stored.witness:
            if changed := Reads(**stored.witness["reads"]).differences(cells.reads(nobs)):
                raise checkpoint.changed(f"`{changed[0]}` differs")
        elif stored.identity["options"]["function"] != cells.design.function.digest:
            # Release f6eaa76 did not say which Python's instructions its digest is of.
            unvouched.append(stored)
        if not agree(stored.witness["witness"], values, values):
            raise checkpoint.changed(f"it gives other values for series of {nobs}")
        if len(unvouched) > _MOST_REDONE:
            raise checkpoint.changed("its digest differs, as it also does under another Python")
        keys = stored.block.keys
        telling[keys] = _most_telling([*telling.get(keys, []), stored], cells)
    return list({stored.block: stored for stored in chain(*telling.values(), unvouched)}.values())


def _most_telling(blocks: list[Stored], cells: OwnCells) -> list[Stored]:
    """Those that reach furthest into each tail that rejects, and a long one if they are short."""
    chosen = [
        max(blocks, key=lambda stored: cells.extremity(stored.sums, side))
        for side in cells.design.sides
    ]
    longest = max(blocks, key=_length)
    return chosen if max(map(_length, chosen)) == _length(longest) else [*chosen, longest]


def _length(stored: Stored) -> int:
    first, end = stored.block.reps
    return end - first
