using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>Reads a list of steps, follows their references, and builds each after those that it reads.</summary>
/// <param name="outer">For a list inside a step, the compiler of the list that holds that step.</param>
internal sealed partial class StepCompiler(
    JobSettings settings, JobEnvironment environment, List<JobError> errors, StepCompiler? outer = null)
{
    private readonly List<Draft> _drafts = [];
    private readonly Dictionary<string, Draft> _byId = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, CompiledStep> _byKey = outer?._byKey ?? [];
    private readonly HashSet<string> _unaffectedKeys = outer?._unaffectedKeys ?? [];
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

        if (outer?.Ids.Contains(reference.Id, StringComparer.OrdinalIgnoreCase) == true)
        {
            return outer.Resolve(reference);
        }

        var advice = Spelling.Suggest(reference.Id, Ids.Concat(reference.Keywords));
        errors.Add(new JobError(reference.Path, $"no step has the id {JsonScalars.Quote(reference.Id)}{advice}"));
        return null;
    }

    private Draft Read(JsonObject? members, Place place)
    {
        var given = JsonScalars.Text(members?[JobFields.Id.Name]);
        var id = given?.Length <= TextParameter.Longest ? given.Trim() : null;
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
        CheckInnerSteps(draft);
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
        var seed = SeedOf(draft, arguments);
        var key = KeyOf([], isBuilt: false);
        var context = new StepContext(arguments, settings, environment, fitted)
        {
            Width = (int)width,
            Height = (int)height,
            Seed = seed,
            InputLayers = input?.Layers,
            Run = (steps, image, number) =>
                RunInner(draft, steps, image, Hash.Combine(seed, number), ContentKey.Of(key, number)),
            OtherSteps = reference => read[reference]?.Image ?? throw new InvalidOperationException(),
        };
        try
        {
            return Finish(draft, operation, context, KeyOf);
        }
        catch (BadJobException refusal)
        {
            errors.AddRange(refusal.Errors);
            return null;
        }

        // All that a StepContext offers and that can change a pixel must be here.
        string KeyOf(Parameter[] leftOut, bool isBuilt) => ContentKey.Of(
            operation.Name + settings.Shrinkage?.Key,
            new StepSpelling(other => read.GetValueOrDefault(other)?.Image.Key ?? other.Id, leftOut, isBuilt).Of(arguments),
            input?.Image.Key, width, height, seed, settings.Wrap, settings.Loop, settings.FirstFrame);
    }

    private CompiledStep? Finish(
        Draft draft, Operation operation, StepContext context, Func<Parameter[], bool, string> keyOf)
    {
        var image = operation.Build(context);
        var (width, height) = StepSize.OfResult(context.Arguments, operation, image.Shape, settings);
        if (!JobCompiler.CheckSize(width, height, environment.Limits, draft.Place))
        {
            return null;
        }

        image = Resizing.To(image, (int)width, (int)height);
        var border = context.Border ?? StageGraph.InputsFirst([image])
            .OfType<ImageNode>().Where(node => node.Key.Length == 0).Sum(node => node.Border ?? 0);

        var key = ContentKey.Of(keyOf([], true), width, height, ContentKey.OfWiring(image));
        if (context.Unaffected is var (stage, parameters))
        {
            // Within a job one key must mean one stage, so only the first of several such stages gets the shared one.
            var shared = ContentKey.Of("unaffected", keyOf(parameters, true), ContentKey.OfWiring(stage));
            ContentKey.Assign(stage, _unaffectedKeys.Add(shared) ? shared : ContentKey.Of(shared, key), OriginOf(draft));
        }

        ContentKey.Assign(image, key, OriginOf(draft));
        var step = new CompiledStep(draft.Id, operation, image, border, context.Details)
        {
            Layers = context.Layers is { } build
                ? new(() => Named(build(), ContentKey.Of(key, keyOf([], true)), draft))
                : null,
            SavesLayers = context.SavesLayers,
        };

        // Steps that are alike in every way are one computation, and one key must mean one stage.
        _byKey.TryAdd(key, step);
        return _byKey[key] with { Id = draft.Id };
    }

    /// <summary>
    /// Gives keys to a step's new nodes. Files and inner steps that it reads are no part of its text, but their nodes
    /// come with keys of their own.
    /// </summary>
    private static string Name(ImageNode image, string key, Draft draft)
    {
        key = ContentKey.Of(key, ContentKey.OfWiring(image));
        ContentKey.Assign(image, key, OriginOf(draft));
        return key;
    }

    private static NodeOrigin OriginOf(Draft draft) => new(draft.Place.Path, draft.Operation?.Name ?? "");

    private static IReadOnlyList<Layer> Named(IReadOnlyList<Layer> layers, string key, Draft draft)
    {
        foreach (var (index, image) in layers.SelectMany(layer => (ImageNode[])[layer.Page, layer.Measured]).Index())
        {
            Name(image, ContentKey.Of(key, "layer", index), draft);
        }

        return layers;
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
