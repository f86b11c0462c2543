"""Writes the files of a SAT proof: the clauses that it used, their rules, LRAT and DRAT."""

from __future__ import annotations

from pathlib import Path

from cpmpsat.encodings.formula import Formula
from cpmpsat.prover._trim import Trimmer
from cpmpsat.prover.cadical import Solver


def write_sat_proof(solver: Solver, k: int, selector: int, folder: Path) -> None:
    """The solver has refuted the budget k, whose selector is assumed or committed."""
    formula = solver.formula
    trimmer = Trimmer(solver.flush(), selector)
    if not trimmer.found:
        raise RuntimeError("the solver's log does not refute this budget")
    used = [solver.input_clause(position) for position in trimmer.inputs]
    clauses = [formula.clause(index) for index in used]
    counters: dict[int, int] = {}
    labels = [formula.label(index, counters) for index in used]
    if trimmer.needs_assumption:
        clauses.append([selector])
        labels.append(f"horizon {k}")

    variables = sorted({abs(x) for clause in clauses for x in clause}.union(trimmer.variables))
    names = [0] * (formula.variables + 1)
    for new, old in enumerate(variables, 1):
        names[old] = new
    clauses = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses]
    _write_rules(formula, variables, labels, counters, folder / "rules.txt")
    with open(folder / "formula.cnf", "w") as file:
        file.write(f"p cnf {len(variables)} {len(clauses)}\n")
        file.writelines(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)
    with open(folder / "proof.lrat", "wb") as lrat, open(folder / "proof.drat", "wb") as drat:
        trimmer.write(clauses, names, lrat.fileno(), drat.fileno())


def _write_rules(
    formula: Formula, variables: list[int], labels: list[str], counters: dict[int, int], path: Path
) -> None:
    atoms = [formula.name(variable, counters) for variable in variables]
    with open(path, "w") as file:
        for old, new in counters.items():
            file.write(" ".join(["counter", str(new), *formula.members(old)]) + "\n")
        file.writelines(f"atom {number} {atom}\n" for number, atom in enumerate(atoms, 1))
        file.writelines(f"clause {label}\n" for label in labels)
