"""Theorem 4.2: local stability is global for sigma >= 1/2."""

from sympy import Eq

from .model import gamma, half, paper, q, sigma, v, vs


@paper.lemma(
    "Theorem 4.2",
    says="For σ ≥ 1/2, E* is globally stable whenever it is locally stable.",
    uses=["Lemma 2.1", "Theorem 2.1(ii)", "Remark 4.1", "Lemma 4.5"],
    cites="the Poincaré–Bendixson theorem",
)
def theorem_4_2(lemma):
    lemma.unchecked("With no cycle, each bounded and persistent orbit tends to E*.")


@paper.lemma("Comment on Theorem 4.2", says="The argument does not extend to σ < 1/2, where q decreases.")
def comment(lemma):
    # The comment keeps gamma = 1 - sigma, as Phi does. The earlier choice gamma = sigma would give q = 1.
    lemma.claim("q' < 0", q.diff(v) < 0, given=[sigma < half, Eq(gamma, 1 - sigma), v > 0, vs > 0])
