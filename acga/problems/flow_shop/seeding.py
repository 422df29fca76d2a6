"""NEH, by Nawaz, Enscore and Ham: the jobs, longest first, each put in its best place so far."""

from acga.kernels.jit import GENE, Genes, call_cached, kernel
from acga.kernels.monitor import Monitor, is_out_of_time
from acga.problems.flow_shop.cost import Shop
from acga.problems.flow_shop.insertion import Tables, insert, make_tables


def neh_seeding(shop: Shop, sequences: Genes, monitor: Monitor) -> None:
    """The first sequence becomes NEH's. The others insert the jobs in their own random order."""
    sequences[0] = longest_first(shop)
    call_cached(_build_all, make_tables(shop), sequences, monitor)


def longest_first(shop: Shop) -> Genes:
    return (-shop.times.sum(1)).argsort(kind="stable").astype(GENE)


@kernel
def _build_all(tables: Tables, sequences: Genes, monitor: Monitor) -> None:
    for index in range(len(sequences)):
        for length in range(sequences.shape[1]):
            if length % 16 == 0 and is_out_of_time(monitor):
                return
            insert(tables, sequences[index], length)
