"""The objective, with its normal equations from the CPU's kernel."""

import math
from functools import cached_property, partial

import numpy as np
import torch
from torch import Tensor

from sunvane._parallel import thread_map
from sunvane.models.anfis._kernel import CHUNK, RULE_TILE, TERM_TILE, pair_sums
from sunvane.models.anfis._memberships import LOG_LIMIT
from sunvane.models.anfis._objective import Objective

_GAUSSIAN_SCALE = math.sqrt(math.log2(math.e) / 2)  # makes the squared distance a binary logarithm


class CompiledObjective(Objective):
    """For bells and Gaussians. The strengths are good to about 1e-5, whatever the rows' precision."""

    def normal_equations(self, premises: Tensor) -> tuple[Tensor, Tensor]:
        stored, (centres, widths, exponents), n_terms = premises.numpy(), self._places.T, self.rulebase.n_terms
        sizes, is_bell = np.exp(stored.clip(-LOG_LIMIT, LOG_LIMIT)), exponents != widths
        per_width = np.where(is_bell, 1, _GAUSSIAN_SCALE) / sizes[:, widths]
        shapes = np.stack([stored[:, centres], per_width, sizes[:, exponents] * is_bell], axis=-1)
        pairs, index = self._pairs
        inputs = np.repeat(np.arange(len(self.rulebase.counts)), self.rulebase.counts)
        parts = thread_map(
            partial(pair_sums, *self._chunks, inputs, self._rules, pairs),
            np.array_split(np.ascontiguousarray(shapes, np.float32), min(torch.get_num_threads(), len(shapes))),
        )
        sums, moments = (np.concatenate(part) for part in zip(*parts, strict=True))
        gram = sums.reshape(len(sums), -1).take(index, axis=1)
        return torch.from_numpy(gram), torch.from_numpy(moments[:, : len(self._rules), :n_terms]).flatten(1)

    @cached_property
    def _places(self) -> np.ndarray:
        """Where the premises hold each membership's centre, width and exponent. A Gaussian repeats its width."""
        return np.vstack([own[:, [0, 1, -1]] for own in self.rulebase.by_input(np.arange(len(self.anchor)))])

    @cached_property
    def _rules(self) -> np.ndarray:
        """Each rule's memberships, numbered through all the inputs."""
        return np.array(self.rulebase.rules) + np.cumsum([0, *self.rulebase.counts[:-1]])

    @cached_property
    def _pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """A pair of rules for each distinct product, and where each entry of the Gram matrix lies among the sums."""
        rules, n_terms = self._rules, self.rulebase.n_terms
        # A grid's products repeat, but only as closely as the strengths are known, which would spoil float64's sums.
        keys = rules if self.anchor.dtype == torch.float32 else np.arange(len(rules))[:, None]
        memberships = np.sort(np.stack(np.broadcast_arrays(keys[:, None], keys), axis=-1)).reshape(len(rules) ** 2, -1)
        _, first, of_rules = np.unique(memberships, axis=0, return_index=True, return_inverse=True)
        of_terms, upper = np.zeros((n_terms, n_terms), int), np.triu_indices(n_terms)
        of_terms[upper] = of_terms.T[upper] = np.arange(len(upper[0]))
        index = of_rules.reshape(len(rules), 1, -1, 1) * self._chunks[1].shape[1] + of_terms[:, None]
        first = np.pad(first, (0, -len(first) % RULE_TILE))
        return np.column_stack(np.divmod(first, len(rules))), index.reshape(len(rules) * n_terms, -1)

    @cached_property
    def _chunks(self) -> list[np.ndarray]:
        """The inputs, the weighted term pairs and the weighted targets. Rows that fill the last chunk weigh nothing."""
        x, y, weights = (tensor.numpy() for tensor in (self.rows.x, self.rows.y, self.rows.weights))
        terms = self.rulebase.terms(self.rows.x).numpy()
        left, right = np.triu_indices(len(terms))
        padded = [
            np.pad(part, ((0, -len(part) % TERM_TILE), (0, -len(y) % CHUNK)))
            for part in (x.astype(np.float32), terms[left] * terms[right] * weights, terms * (y * weights))
        ]
        return [np.ascontiguousarray(part.reshape(len(part), -1, CHUNK).swapaxes(0, 1)) for part in padded]
