from sympy import And, Eq, Equivalent, Limit

from lemmacheck import define

from .model import (
    A,
    at_e_star,
    d,
    delta,
    e_star,
    f_1,
    g,
    gamma,
    image_of_e_star,
    paper,
    phi_1,
    phi_2,
    s,
    sigma,
    sigma_1,
    sigma_2,
    system_4,
    system_10,
    trace_J,
    transformed,
    u,
    u_0,
    u_star,
    y,
    z,
    z_star,
)

with_e_1 = gamma * delta > 1 / (1 - d)


@paper.lemma(
    "Equilibria of (10)",
    given=transformed,
    says="System (10) has the equilibria e_0 and e_*, and e_1 exactly when gamma delta (1 - d) > 1.",
    uses="Signs of psi and g",
)
def equilibria(lemma):
    lemma.chain(
        "g(u_*)",
        phi_1(u_star) * z_star**sigma_1 + phi_2(u_star) * z_star**sigma_2,
        g(u_star),
        u_star,
        ">",
        0,
        given=at_e_star,
    )
    lemma.claim("e_0", system_10.is_equilibrium((0, 0)))
    lemma.claim("e_*", system_10.is_equilibrium(e_star), given=at_e_star)
    lemma.claim(
        "e_1, if", And(u_0 > 0, system_10.is_equilibrium((u_0, 0))), given=gamma * delta * (1 - d) > 1
    )
    lemma.claim("e_1, only if", gamma * delta * (1 - d) > 1, given=[u > 0, system_10.is_equilibrium((u, 0))])
    lemma.matrix(
        "(13)",
        system_10.jacobian(),
        [
            [
                g.diff(u) - phi_1.diff(u) * z**sigma_1 - phi_2.diff(u) * z**sigma_2,
                -sigma_1 * phi_1 * z ** (sigma_1 - 1) - sigma_2 * phi_2 * z ** (sigma_2 - 1),
            ],
            [sigma * delta * z / (1 + u) ** 2, sigma * delta * (u / (u + 1) - d)],
        ],
        given=[u > 0, z > 0],
    )


@paper.lemma(
    "Lemma 3.2",
    given=transformed,
    says="e_0 and e_1 are saddles, and the sign of the trace decides the stability of e_*.",
    uses=["Equilibria of (10)", "Lemma 3.1: (a)"],
    cites="linearised stability",
)
def local_stability(lemma):
    lemma.matrix("J(e_0)", system_10.jacobian((0, 0)), [[1 + gamma * delta * d, 0], [0, -sigma * d * delta]])
    lemma.claim("(a), saddle", system_10.is_type("saddle", (0, 0)), stated=True)
    along_u, along_z = system_10.rates((0, z))
    lemma.claim("(a), stable manifold", And(Eq(along_u, 0), along_z < 0), given=z > 0, stated=True)

    e_1 = (u_0, 0)
    lemma.matrix(
        "J(e_1)",
        system_10.jacobian(e_1),
        [[g.diff(u)(u_0), f_1.diff(z)(*e_1)], [0, sigma / gamma]],
        given=with_e_1,
    )
    lemma.chain("g'(u_0)", g.diff(u)(u_0), A * u_0 / (1 + u_0), "<", 0, given=with_e_1)
    lemma.claim("(b), saddle", system_10.is_type("saddle", e_1), given=with_e_1, stated=True)
    along_u, along_z = system_10.rates((u, 0))
    lemma.claim(
        "(b), stable manifold",
        And(Equivalent(along_u > 0, u < u_0), Equivalent(along_u < 0, u > u_0), Eq(along_z, 0)),
        given=[with_e_1, u > 0],
        stated=True,
    )

    by_u, by_z = f_1.diff(u)(*e_star), f_1.diff(z)(*e_star)
    lemma.matrix(
        "J(e_*)",
        system_10.jacobian(e_star),
        [[by_u, by_z], [sigma * delta * z_star / (1 + u_star) ** 2, 0]],
        given=at_e_star,
    )
    lemma.claim("f_1 decreases in z at e_*", by_z < 0, given=at_e_star)
    determinant = lemma.claim("det J(e_*) > 0", system_10.determinant(e_star) > 0, given=at_e_star)
    lemma.chain("(b), trace", trace_J, by_u, "<", 0, given=[*at_e_star, with_e_1])
    lemma.claim("(b), sink", system_10.is_type("sink", e_star), given=[*at_e_star, with_e_1], stated=True)
    lemma.claim(
        "(c)",
        system_10.is_type("sink", e_star),
        given=[*at_e_star, trace_J < 0],
        using=[determinant],
        stated=True,
    )
    lemma.claim(
        "(d)",
        system_10.is_type("source", e_star),
        given=[*at_e_star, trace_J > 0],
        using=[determinant],
        stated=True,
    )


@paper.lemma(
    "Remark 3", given=transformed, says="E_1 goes to (infinity, 0), and E_0 splits into e_0 and e_1."
)
def boundary_equilibria(lemma):
    lemma.matrix("1/u and z at E_1", [Limit(y**gamma, y, 0), Limit(y**sigma, y, 0)], [0, 0])
    lemma.matrix(
        "x and y on the u-axis",
        [Limit(u * z ** (gamma / sigma), z, 0), Limit(z ** (1 / sigma), z, 0)],
        [0, 0],
        given=u >= 0,
    )


@paper.lemma(
    "Remark 4",
    given=[*transformed, *at_e_star],
    says="E_* and e_* have the same trace, and so the same local stability.",
    uses=["System (10)", "Proposition 2", "Lemma 3.2"],
)
def equal_traces(lemma):
    x_star = define("x_*", image_of_e_star[0])
    y_star = define("y_*", image_of_e_star[1])
    total = x_star + y_star**gamma
    lemma.claim("e_* corresponds to E_*", system_4.is_equilibrium((x_star, y_star)))
    lemma.chain(
        "tr A(E_*)",
        system_4.trace((x_star, y_star)),
        s * x_star * y_star / total**2 - x_star - delta * gamma * x_star * y_star**gamma / total**2,
        u_star
        * (-gamma * delta / (1 + u_star) ** 2 - z_star**sigma_1 + s / (1 + u_star) ** 2 * z_star**sigma_2),
        trace_J,
    )
