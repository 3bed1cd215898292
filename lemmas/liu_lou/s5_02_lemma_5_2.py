"""Lemma 5.2: the monotonicity (5.2), on which the uniqueness of the limit cycle rests."""

from sympy import Ne, Rational

from lemmacheck import define

from .model import A, B, a, b, c, gamma, h, paper, phi, sigma, sigma_is_half, u, u_star_known, us, varphi

C = define("C", B * (a + 1) - 3 * A)
D = define("D", (1 + sigma * b) * (a + 1))
beta = define("beta", -B * u**4 + C * u**2 - D, of=u)
P1 = define("P_1", u / ((u**2 - us**2) * (A + B * u**2)), of=u)
P2 = define("P_2", u * (B * (u**2 + us**2) - C) / (A + B * u**2), of=u)
dh = h.diff(u)
# The paper has no name for the quotient in (5.2).
R = define("R", phi * dh / (varphi * h), of=u)


@paper.lemma(
    "Lemma 5.2",
    given=[*u_star_known, *sigma_is_half, dh(us) > 0, u > 0, Ne(u, us)],
    says="If h'(u*) > 0, the quotient R of (5.2) decreases on each side of u*.",
    uses="System (5.1)",
)
def lemma_5_2(lemma):
    lemma.chain(
        "h'",
        dh,
        define("h", (A + B * u**2) / (u**3 + (a + 1) * u), of=u).diff(u),
        (-B * u**4 + C * u**2 - D) / (u**2 * (u**2 + a + 1) ** 2),
    )
    lemma.identity("C", C, (a - 2) * (1 + sigma * b) - sigma * c * (a + 1))
    lemma.identity("β(u*)", beta(us), dh(us) * us**2 * (us**2 + a + 1) ** 2)
    beta_positive = lemma.claim("β(u*) > 0", beta(us) > 0)
    B_positive = lemma.claim("B > 0", B > 0)
    lemma.identity("numerator of R", phi * dh, beta / ((u**2 + 1) * (u**2 + a + 1)))
    poles = (u**2 - us**2) * (A + B * u**2)
    lemma.identity(
        "denominator of R", varphi * h, gamma * (c - b) * poles / (u * (1 + u**2) * (u**2 + a + 1))
    )
    lemma.identity("R", R, u * beta / (gamma * (c - b) * poles))
    lemma.chain(
        "uβ(u)",
        u * beta,
        u * beta(us) + u * (beta - beta(us)),
        u * beta(us) - u * (u**2 - us**2) * (B * (u**2 + us**2) - C),
    )
    lemma.chain(
        "R in two parts",
        R,
        (beta(us) * u / poles - u * (B * (u**2 + us**2) - C) / (A + B * u**2)) / (gamma * (c - b)),
        (beta(us) * P1 - P2) / (gamma * (c - b)),
    )

    squares = -Rational(11, 4) * B * u**4 - B * (u**2 / 2 - us) ** 2 - A * u**2 - sigma * c * us**2
    line = lemma.chain(
        "P1'",
        P1.diff(u),
        (poles - 2 * u**2 * (A + B * u**2 - B * (u**2 - us**2))) / poles**2,
        (-3 * B * u**4 + B * u * u**2 * us**2 - A * u**2 - A * us**2) / poles**2,
        squares / poles**2,
        "<",
        0,
    )
    line[1].erratum("The last term in the square bracket has the wrong sign.").repair(
        (poles - 2 * u**2 * (A + B * u**2 + B * (u**2 - us**2))) / poles**2
    )
    line[2].erratum("The second term has a stray factor u.", grade="extraction").repair(
        (-3 * B * u**4 + B * u**2 * us**2 - A * u**2 - A * us**2) / poles**2
    )
    line[3].erratum(
        "The square gives Bu²u* where Bu²u*² is needed. Completed correctly, it leaves a term of either sign.",
        grade="gap",
    ).repair(
        (-Rational(11, 4) * B * u**4 - B * (u**2 / 2 - us**2) ** 2 - A * u**2 + (B * us**2 - A) * us**2)
        / poles**2,
        partial=True,
    )
    P1_falls = (
        lemma.claim("P1' < 0", P1.diff(u) < 0)
        .erratum("P₁ can increase to the left of u*/√3.", grade="gap")
        .repair(P1.diff(u) < 0, given=3 * u**2 >= us**2, using=[B_positive], partial=True)
    )

    C_large = lemma.claim("lower bound on C", B * us**2 + D / us**2 < C, using=[beta_positive])
    leading = B**2 * u**4 + B * (3 * A + C - B * us**2) * u**2
    line = lemma.chain(
        "P2'",
        P2.diff(u),
        (leading + A * (C - B * us**2)) / (A + B * u**2) ** 2,
        ">",
        0,
        using=[B_positive, C_large],
        opaque=[C],
    )
    line[1].erratum(
        "The constant term has the wrong sign. By the bound on C, the true one is negative.", grade="gap"
    ).repair((leading - A * (C - B * us**2)) / (A + B * u**2) ** 2, partial=True)
    P2_rises = (
        lemma.claim("P2' > 0", P2.diff(u) > 0)
        .erratum("P₂ decreases near u = 0, by the corrected formula.", grade="gap")
        .repair(P2.diff(u) > 0, given=B * u**2 >= A, using=[B_positive, C_large], opaque=[C], partial=True)
    )

    lemma.claim("(5.2)", R.diff(u) < 0, stated=True).erratum(
        "R increases on 0 < u ≤ 1/3 for every admissible parameter set, as proved below. "
        "This breaks the proof of Theorem 5.1, and does not show that theorem false.",
        grade="false statement",
        affects="Theorem 5.1",
    ).repair(
        R.diff(u) < 0,
        given=[3 * u**2 >= us**2, B * u**2 >= A],
        using=[beta_positive, P1_falls, P2_rises],
        partial=True,
    )

    # Not in the paper: the opposite of (5.2) holds on an interval that is the same for all parameters.
    far = lemma.claim("u* > 1", us > 1)
    lemma.claim(
        "R' > 0 for 0 < u ≤ 1/3", R.diff(u) > 0, given=u <= Rational(1, 3), using=[far, B_positive]
    ).contradicts(
        "Lemma 5.2", because="The inequality (5.2) is reversed near u = 0, whatever the parameters."
    )
