using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>Reads a list of steps, follows their references, and builds each after those that it reads.</summary>
internal sealed class StepCompiler(JobSettings settings, JobEnvironment environment, List<JobError> errors)
{
    private readonly List<Draft> _drafts = [];
    private readonly Dictionary<string, Draft> _byId = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, ImageNode> _byKey = [];
    private readonly List<Draft> _building = [];

    public IReadOnlyList<CompiledStep> Compiled => [.. _drafts.Select(draft => draft.Result).OfType<CompiledStep>()];

    public CompiledStep? Last => _drafts.LastOrDefault()?.Result;

    public void Compile(IEnumerable<ListedObject> steps)
    {
        foreach (var step in steps)
        {
            _drafts.Add(Read(step.Members, step.Place));
        }

        _drafts.ForEach(draft => Build(draft, draft.Place.Path));
    }

    /// <summary>The step that a reference names, or null where it or the step has a fault.</summary>
    public CompiledStep? Resolve(StepReference reference)
    {
        if (_byId.TryGetValue(reference.Id, out var draft))
        {
            return Build(draft, reference.Path);
        }

        var advice = Spelling.Suggest(reference.Id, _byId.Keys);
        errors.Add(new JobError(reference.Path, $"no step has the id {JsonScalars.Quote(reference.Id)}{advice}"));
        return null;
    }

    private Draft Read(JsonObject? members, Place place)
    {
        var id = JsonScalars.Text(members?[JobFields.Id.Name])?.Trim();
        var operation = members is null ? null : FindOperation(members, place.Member(JobFields.Op.Name));
        var draft = new Draft(place, id ?? $"step{_drafts.Count + 1}", _drafts.LastOrDefault())
        {
            Members = members,
            Operation = operation,
            Arguments = members is null || operation is null
                ? null
                : Arguments.Read(members, JobFields.OfStep(operation), place),
            Ordinal = _drafts.Count(earlier => earlier.Operation == operation),
        };
        if (id is not null && !_byId.TryAdd(id, draft))
        {
            place.Member(JobFields.Id.Name).Fail($"{JsonScalars.Quote(id)} is also the id of {_byId[id].Place.Path}");
        }

        return draft;
    }

    private Operation? FindOperation(JsonObject members, Place place)
    {
        var name = JsonScalars.Text(members[JobFields.Op.Name]);
        var operation = name is null ? null : environment.Catalogue.Find(name);
        if (operation is null)
        {
            place.Fail(name is null
                ? "must name an operation; 'renderfarm ops' lists them"
                : $"{JsonScalars.Quote(name)} is not an operation{environment.Catalogue.Suggest(name)}");
        }

        return operation;
    }

    private CompiledStep? Build(Draft draft, string askedAt)
    {
        if (_building.Contains(draft))
        {
            var cycle = _building.SkipWhile(step => step != draft).Append(draft).Select(step => step.Id);
            errors.Add(new JobError(askedAt, $"the steps read each other in a cycle: {string.Join(" → ", cycle)}"));
            return null;
        }

        if (!draft.WasTried)
        {
            draft.WasTried = true;
            _building.Add(draft);
            draft.Result = BuildOnce(draft);
            _building.Remove(draft);
        }

        return draft.Result;
    }

    private CompiledStep? BuildOnce(Draft draft)
    {
        if (draft is not { Operation: { } operation, Arguments: { } arguments })
        {
            return null;
        }

        var read = draft.Place.References.ToDictionary(reference => reference, Resolve);
        var named = arguments.Find(JobFields.Input);
        var input = named is not null ? read[named] : operation.Input == InputUse.Required ? StepBefore(draft) : null;
        if (!arguments.IsValid || read.ContainsValue(null) || (input is null && operation.Input == InputUse.Required))
        {
            return null;
        }

        var (width, height) = StepSize.Of(arguments, operation, input?.Image.Shape, settings);
        if (!JobCompiler.CheckSize(width, height, environment.Limits, draft.Place))
        {
            return null;
        }

        var fitted = input is null ? null : StepSize.FitInput(input.Image, arguments, operation, (int)width, (int)height);
        var context = new StepContext(arguments, settings, environment, fitted)
        {
            Width = (int)width,
            Height = (int)height,
            Seed = SeedOf(draft, arguments),
            OtherSteps = reference => read[reference]?.Image ?? throw new InvalidOperationException(),
        };
        try
        {
            var key = ContentKey.Of(
                draft.Members?.ToJsonString(), width, height, context.Seed, settings.Wrap, settings.Loop, settings.Fps,
                string.Join(' ', read.Values.Prepend(input).Select(step => step?.Image.Key)));
            return Finish(draft, operation, context, key);
        }
        catch (BadJobException refusal)
        {
            errors.AddRange(refusal.Errors);
            return null;
        }
    }

    private CompiledStep? Finish(Draft draft, Operation operation, StepContext context, string key)
    {
        var image = operation.Build(context);
        var (width, height) = StepSize.OfResult(context.Arguments, operation, image.Shape);
        if (!JobCompiler.CheckSize(width, height, environment.Limits, draft.Place))
        {
            return null;
        }

        image = Resizing.To(image, (int)width, (int)height);
        var border = context.Border ?? StageGraph.InputsFirst([image])
            .OfType<ImageNode>().Where(node => node.Key.Length == 0).Sum(node => node.Border ?? 0);

        // A file's content is no part of the step's text, but its stage comes with a key of its own.
        var sources = StageGraph.InputsFirst([image]).Where(node => node.Inputs.Count == 0).Select(node => node.Key);
        key = ContentKey.Of(key, width, height, context.FirstFrame, string.Concat(sources));
        ContentKey.Assign(image, key, new NodeOrigin(draft.Place.Path, operation.Name));

        // Steps that are alike in every way are one computation, and one key must mean one stage.
        _byKey.TryAdd(key, image);
        return new CompiledStep(draft.Id, operation, _byKey[key], border, context.Details);
    }

    private CompiledStep? StepBefore(Draft draft)
    {
        var place = draft.Place.Member(JobFields.Input.Name);
        if (draft.Before is null)
        {
            place.Fail($"{draft.Operation?.Name} reads an image, and no step comes before it");
            return null;
        }

        return Build(draft.Before, place.Path);
    }

    /// <summary>
    /// Two steps of one operation differ unless they name the same seed. Counting them, rather than using their ids or
    /// places, lets a job be renamed and extended with no change to its noise.
    /// </summary>
    private ulong SeedOf(Draft draft, Arguments arguments) => Hash.Combine(
        Hash.Combine(0, arguments.Get(JobFields.Seed, settings.Seed)),
        arguments.Has(JobFields.Seed) ? 0 : draft.Ordinal);

    private sealed class Draft(Place place, string id, Draft? before)
    {
        public Place Place { get; } = place;

        public string Id { get; } = id;

        public Draft? Before { get; } = before;

        public required JsonObject? Members { get; init; }

        public required Operation? Operation { get; init; }

        public required Arguments? Arguments { get; init; }

        public required int Ordinal { get; init; }

        public bool WasTried { get; set; }

        public CompiledStep? Result { get; set; }
    }
}
