def listing() -> None:
    """Show the methods, bounds, inequalities, configs and solvers."""
    from crossdock.cli.screen import print_table
    from crossdock.experiments.config import shipped
    from crossdock.methods import BOUNDS, FAMILIES, METHODS, methods
    from crossdock.solvers.lookup import SOLVERS, version_of_solver

    lp = ["lp:MODEL", "the LP relaxation of any model but Q", "rounds, options"]
    tables: dict[tuple[str, ...], list[list[str]]] = {
        **{
            (f"method for {kind}", "what it is", "parameters"): [
                [name, method.summary, ", ".join(method.parameters.model_fields)]
                for name, method in methods(kind).items()
            ]
            for kind in METHODS
        },
        ("bound", "what it is", "parameters"): [
            lp,
            *([name, bound.summary, ", ".join(bound.parameters.model_fields)] for name, bound in BOUNDS.items()),
        ],
        ("your own", "goes wherever a name goes"): [
            ["FILE.py:NAME", "a Formulation, @heuristic, @lower_bound or family of inequalities in your file"]
        ],
        ("inequalities", "what they are"): [
            [name, (family.__doc__ or "").partition("\n")[0]] for name, family in FAMILIES.items()
        ],
        ("config", "profiles"): [[name, ", ".join(profiles)] for name, profiles in shipped().items()],
        ("solver", "version"): [[name, version_of_solver(name) or "not installed"] for name in SOLVERS],
    }
    for header, rows in tables.items():
        print_table(header, rows)
        print()
