"""The arithmetic of the 1968 program, line for line. Start here to see what it does, or to port it.

Compare this with the FORTRAN listing, which is section 4.4 of NASA CR-61254, from page 46. The names, the loops and the
order of operations are the FORTRAN's, and the margin gives its statement numbers. Every real is a `Word`, whose
operators truncate each result to the 7094's 27 bits, so the order of operations affects the printed digits.

    L   past observations        M   a rank among them: 1 is the largest
    N   future trials            K   a count of exceedances

Names that start with R are reals: RL is L, RLPN is L + N, and RNDLP1 is N / (L + 1).

`edne run --literal` computes its results with this file. `edne trace` steps through it, and quotes the margin. An
ordinary run uses `tables.py` and `curves.py`, which give the same words much faster. The READ statements are in
`reader/deck.py`, and the WRITE statements are in `printer/page_layout.py`.
"""

# ruff: noqa: E741
# fmt: off

from collections.abc import Iterator

from edne.emulator.compute.fortran import Array, do
from edne.ibm7094.word import Word
from edne.ibm7094.word import square_root as SQRT


def table(L: int, N: int) -> tuple[Array, Array, Array]:
    """Compute the table for one L and N (one pass of DO 800), and return P, XMEAN and STDEV.

    P[M, K + 1] is the probability that the M-th largest past observation is exceeded K times. XMEAN[M] and STDEV[M] are
    the mean and standard deviation of K.
    """
    P, XMEAN, STDEV, VAR = Array(), Array(), Array(), Array()

    RL = Word(L)
    RN = Word(N)
    RLPN = Word(L + N)
    RNDLP1 = RN / (RL + 1)
    RNDLP2 = RN / ((RL + 1) ** 2 * (RL + 2))
    L12 = (L + 1) // 2
    NP1 = N + 1
    L12P1 = L12 + 1

    P[1, 1] = RL / RLPN

    # Compute the ranks up to the middle one. Each probability is derived from the previous one.
    for M in do(1, L12):                                                                        # DO 30
        RM = Word(M)
        XMEAN[M] = RM * RNDLP1
        VAR[M] = RM * (RL - RM + 1) * (RLPN + 1) * RNDLP2
        STDEV[M] = SQRT(VAR[M])

        for K in do(1, N):                                                                      # DO 20
            RK = Word(K - 1)
            P[M, K + 1] = (RK + RM) * (RN - RK) / ((RLPN - RM - RK) * (RK + 1)) * P[M, K]       # 20

        P[M + 1, 1] = (RL - RM) / (RLPN - RM) * P[M, 1]                                         # 30

    # The other ranks follow by symmetry: K trials above the M-th largest are as likely as K below the M-th smallest.
    for I in do(L12P1, L):                                                                      # DO 40
        K1 = L - I + 1
        RI = Word(I)
        XMEAN[I] = RI * RNDLP1
        STDEV[I] = STDEV[K1]

        for J in do(1, NP1):                                                                    # DO 40
            K2 = NP1 - J + 1
            P[I, J] = P[K1, K2]                                                                 # 40

    return P, XMEAN, STDEV


def curves(
    L: int, N: int, step: float, only_curve: int | None = None, only_point: int | None = None
) -> Iterator[tuple[int, int, Array, Array]]:
    """Yield K, NUMPTS, X and Y for each curve of one L and N (one pass of DO 900).

    Y[I] is the probability of K exceedances at the rank X[I], which need not be an integer. For a trace, `only_curve`
    (K + 1) and `only_point` (I) restrict the loops to one curve and one point.
    """
    X, Y = Array(), Array()
    DELM = Word(step)

    RL = Word(L)
    RN = Word(N)
    RLPN = Word(L + N)
    NP1 = N + 1
    NUMPTS = int((RL - 1) / DELM + 1)

    for KP1 in do(1, NP1, only_curve):                                                          # DO 1000
        K = KP1 - 1
        RK = Word(K)

        for I in do(1, NUMPTS, only_point):                                                     # DO 1010
            RI = Word(I)
            X[I] = 1 + (RI - 1) * DELM

            if K != N and K != 0:
                # Some trials exceed the rank, and some do not. FAC1 is the one value that can overflow.
                FAC1 = Word(1)
                for J in do(1, K):                                                              # DO 1040
                    RJ = Word(J)
                    FAC1 = ((RN - RJ + 1) * (X[I] + RJ - 1)) / (RJ * (RLPN - RJ + 1)) * FAC1    # 1040
                NMK = N - K
                FAC2 = Word(1)
                A = RLPN - X[I] - RK + 1
                B = RLPN - RK + 1
                for J in do(1, NMK):                                                            # DO 1050
                    RJ = Word(J)
                    FAC2 = ((A - RJ) / (B - RJ)) * FAC2                                         # 1050
                Y[I] = FAC1 * FAC2

            elif K == N and N == 1:                                                             # 1020
                # The only trial exceeds the rank.
                Y[I] = X[I] / (RL + 1)

            elif K == N:
                # Every trial exceeds the rank.
                Y[I] = Word(1)                                                                  # 1021
                for J in do(1, N):                                                              # DO 1022
                    RJ = Word(J)
                    Y[I] = Y[I] * (RN + X[I] - RJ) / (RLPN - RJ + 1)                            # 1022

            else:
                # No trial exceeds the rank.
                Y[I] = Word(1)                                                                  # 1030
                for J in do(1, N):                                                              # DO 1031
                    RJ = Word(J - 1)
                    Y[I] = Y[I] * (RLPN - X[I] - RJ) / (RLPN - RJ)                              # 1031

        yield K, NUMPTS, X, Y                                                                   # WRITE 770
