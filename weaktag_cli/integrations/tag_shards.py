"""The stage behind ``tag --output-dir``: shards in, a folder out, on this machine or on a cluster."""

import os
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec

from weaktag_cli.errors import UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.model import Model, find_model
from weaktag_cli.rawtext.contexts.settings import ContextSettings
from weaktag_cli.stages.tag import field_names, load_pipeline
from weaktag_cli.tagging.portable import PortablePipeline
from weaktag_cli.tagging.shard_folder import plan_shards
from weaktag_cli.tagging.shards import ShardOptions, ShardReport, run_shards


def tag_shards(
    shards: Paths,
    output_dir: AnyPath,
    *,
    model: AnyPath | Model | None = None,
    cluster: str | None = None,
    input_format: str | None = None,
    output_format: str | None = None,
    dictionary: Paths = (),
    splits: Paths = (),
    contexts: AnyPath | None = None,
    context_settings: ContextSettings | None = None,
    confidence: bool = False,
    encoding: str | None = None,
    columns: str | None = None,
    jobs: int = 1,
    fields: str | Sequence[str] | None = None,
    offsets: bool = False,
) -> ShardReport:
    """Tag each file, or each file in a folder, into ``output_dir``, unless that has been done already.

    ``cluster`` is the address of a Dask scheduler. If any shard is bad, the rest are finished first and
    then ``ShardsFailed`` is raised.
    """
    if cluster == "":
        raise UsageError("--cluster is empty; give the scheduler's address, such as tcp://HOST:8786")
    if cluster and not find_spec("distributed"):
        raise UsageError("--cluster needs Dask; install weaktag with its extra named cluster")
    model = model if isinstance(model, Model) else find_model(model)
    dictionary = each_path(dictionary)
    splits, contexts = each_path(splits), None if contexts is None else os.fspath(contexts)
    pipeline = load_pipeline(
        model,
        dictionary=dictionary,
        splits=splits,
        contexts=contexts,
        context_settings=context_settings,
        encoding=encoding,
    )
    inputs = [pipeline.model.path, *splits, *dictionary, *each_path(contexts)]
    planned = plan_shards(each_path(shards), output_dir, inputs)
    portable = PortablePipeline.of(pipeline, contexts, context_settings)
    runner = None
    if cluster:
        from weaktag_cli.integrations.cluster import run_on_cluster

        runner = partial(run_on_cluster, cluster, portable)
    options = ShardOptions(
        ReadOptions(input_format, encoding, columns),
        output_format,
        confidence,
        jobs,
        field_names(fields),
        offsets,
    )
    return run_shards(planned, pipeline, portable.fingerprint(), options, runner)
