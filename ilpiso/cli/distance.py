"""`ilpiso distance`."""

from ilpiso.cli import inputs, proofs, tolerant
from ilpiso.cli.solve import result_record


@inputs.with_options(inputs.GraphFiles, "files", lambda files: files)
def command(
    files: inputs.GraphFiles,
    costs: tolerant.EditCostsOption = None,
    subgraph: tolerant.SubgraphOption = False,
    method: tolerant.MethodOption = None,
    solver: inputs.SolverOption = "highs",
    time_limit: inputs.TimeLimitOption = None,
    threads: inputs.ThreadsOption = 1,
    seed: inputs.SeedOption = 0,
    proof: proofs.ProofOption = None,
    proof_limit: proofs.ProofLimitOption = None,
    settings: inputs.SettingsOption = None,
    solver_settings: inputs.SolverSettingsOption = None,
    plot: tolerant.PlotOption = None,
    as_json: inputs.JsonOption = False,
) -> int:
    """Find the cheapest edits that turn G into H.

    The objective is the edit distance once the gap is 0.

    \b
    Examples:
      ilpiso distance first.gml second.gml
      ilpiso distance first.gml second.gml --proof proof.vipr
      ilpiso distance a.gxl b.gxl --vertex-label chem --cost vertex_substitute=5.5 --time-limit 60
    """
    from ilpiso.methods.tolerant import edit_distance

    flags = {"method": method, "solver": solver, "time_limit": time_limit, "threads": threads, "seed": seed}
    given = tolerant.keywords(
        settings, solver_settings, costs=tolerant.edit_costs(costs or []), subgraph=subgraph, **flags
    )
    given |= proofs.keywords(proof, proof_limit, [files.first, files.second])
    pair = inputs.load_graphs(files)
    result = edit_distance(pair.pattern, pair.target, **given)
    tolerant.show(pair, result, as_json=as_json, plot=plot, list_edits=True)
    return proofs.exit_status(result_record(result))
