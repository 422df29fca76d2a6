# @package _global_
# sga with injected artificial chromosomes.
algo: acga
