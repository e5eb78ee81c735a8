namespace RenderFarm.Algorithms.Jobs;

// Lists of steps inside a step. They see their own ids first, and then those of the lists around them.
internal sealed partial class StepCompiler
{
    /// <summary>
    /// Inner lists are built many times and may nest, so together they get this multiple of the step limit.
    /// </summary>
    private const int InnerStepsAStep = 8;

    private readonly StrongBox<long> _innerSteps = outer?._innerSteps ?? new();

    private IEnumerable<string> Ids => _byId.Keys.Concat(outer?.Ids ?? []);

    /// <summary>Reports what is wrong with the inner steps' text, even if their step is never built.</summary>
    private void CheckInnerSteps(Draft draft)
    {
        foreach (var parameter in draft.Operation?.Parameters.OfType<StepsParameter>() ?? [])
        {
            if (draft.Arguments?.Find(parameter) is not { } steps)
            {
                continue;
            }

            if (steps.Items.Count > environment.Limits.Steps)
            {
                errors.Add(new JobError(
                    steps.Path, $"has {steps.Items.Count} items, more than the limit of {environment.Limits.Steps}"));
                continue;
            }

            var inner = new StepCompiler(settings, environment, errors, this);
            foreach (var step in Listed(steps, errors))
            {
                inner.Read(step.Members, step.Place);
            }
        }
    }

    /// <exception cref="BadJobException">With those of the steps' faults that are not yet reported.</exception>
    private ImageNode RunInner(Draft owner, StepList steps, ImageNode image, ulong seed, string key)
    {
        var most = InnerStepsAStep * environment.Limits.Steps;
        if (steps.Items.Count > environment.Limits.Steps || owner.Operation is not { } operation)
        {
            throw new BadJobException([]);
        }

        if ((_innerSteps.Value += steps.Items.Count) > most)
        {
            throw new BadJobException(
                steps.Path,
                $"is run so often that the job has more than the limit of {most} inner steps; use fewer octaves or steps");
        }

        // The same list on the same image, in a second step just like this one, must be the same computation.
        key = Name(image, key, owner);
        _byKey.TryAdd(key, new CompiledStep(steps.InputId, operation, image, 0, []));

        var faults = new List<JobError>();
        var (width, height, _, wrap) = image.Shape;
        var own = settings with { Width = width, Height = height, Wrap = wrap, Seed = unchecked((long)seed) };
        var inner = new StepCompiler(own, environment, faults, this);
        inner._drafts.Add(inner._byId[steps.InputId] = new Draft(owner.Place, steps.InputId, null)
        {
            Members = null,
            Operation = null,
            Arguments = null,
            Ordinal = 0,
            WasTried = true,
            Result = _byKey[key],
        });
        inner.Compile(Listed(steps, faults));
        return faults.Count == 0 && inner.Last is { } last
            ? last.Image
            : throw new BadJobException([.. faults.Except(errors)]);
    }

    private static IEnumerable<ListedObject> Listed(StepList steps, List<JobError> faults) =>
        steps.Items.Select((item, index) => ListedObject.From(item, new Place(steps.Path, faults).Item(index)));
}
