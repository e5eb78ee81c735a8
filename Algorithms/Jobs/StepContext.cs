using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Inputs;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>All that an operation knows while it builds one step.</summary>
internal sealed class StepContext(Arguments arguments, JobSettings job, JobEnvironment environment, ImageNode? input)
{
    public Arguments Arguments { get; } = arguments;

    /// <summary>The step's own width, else its input's, else the job's.</summary>
    public required int Width { get; init; }

    public required int Height { get; init; }

    public required ulong Seed { get; init; }

    public required Func<StepReference, ImageNode> OtherSteps { get; init; }

    /// <summary>
    /// Runs the steps of a <see cref="StepsParameter"/> on an image. Each number draws other random values.
    /// </summary>
    public required Func<StepList, ImageNode, int, ImageNode> Run { get; init; }

    /// <summary>The input step's layers, if it has any.</summary>
    public Lazy<IReadOnlyList<Layer>>? InputLayers { get; init; }

    /// <summary>Builds <see cref="CompiledStep.Layers"/>.</summary>
    public Func<IReadOnlyList<Layer>>? Layers { get; set; }

    public bool SavesLayers { get; set; }

    /// <summary>The step's own wrap, else its input's, else the job's; null where none of them has one.</summary>
    public Wrap? StatedWrap =>
        Arguments.Has(JobFields.Wrapping) ? Arguments.Get(JobFields.Wrapping) : OptionalInput?.Shape.Wrap ?? job.Wrap;

    public Wrap Wrap => StatedWrap ?? Wrap.Both;

    public bool StatesWidth => Arguments.Has(JobFields.StepWidth);

    public bool StatesHeight => Arguments.Has(JobFields.StepHeight);

    public int LongerSide => Math.Max(Width, Height);

    /// <summary>Null unless this is a preview. Lengths read through this context are already shrunk.</summary>
    public Shrinkage? Shrinkage => job.Shrinkage;

    public int? Loop => job.Loop;

    /// <summary>The frames asked for, to refuse those that cannot be made. No pixel may depend on them.</summary>
    public IReadOnlyList<int> Frames => job.Frames;

    /// <summary>Where carried state, held levels and keyframed rates start: 0, or an input sequence's first file.</summary>
    public int FirstFrame => job.FirstFrame;

    public Limits Limits => environment.Limits;

    public ImageNode? OptionalInput { get; } = input;

    public ImageNode Input => OptionalInput ?? throw new InvalidOperationException("The operation declares no input.");

    /// <summary>What the plan shows of this step.</summary>
    public JsonObject Details { get; } = [];

    /// <summary>The border that the plan shows, where it is not the sum of the step's fused borders.</summary>
    public int? Border { get; set; }

    /// <summary>
    /// A stage whose passes, and all behind them, do not depend on some of the step's parameters. Jobs that differ only
    /// in those then share its passes.
    /// </summary>
    public (Stage Stage, Parameter[] Parameters)? Unaffected { get; set; }

    public ImageShape Shape(int channels) => new(Width, Height, channels, Wrap);

    /// <summary>The step's own wrap, else what its geometry leaves of its input's.</summary>
    public Wrap WrapOr(Wrap left) => Arguments.Get(JobFields.Wrapping, left);

    /// <summary>In a preview, the step as the job itself has it, for working out sizes. It builds nothing.</summary>
    public StepContext AtFullSize()
    {
        var (width, height) = Shrinkage?.Restore(Width, Height) ?? (Width, Height);
        return new StepContext(Arguments, job with { Shrinkage = null }, environment, OptionalInput)
        {
            Width = width,
            Height = height,
            Seed = Seed,
            OtherSteps = OtherSteps,
            Run = Run,
        };
    }

    /// <inheritdoc cref="JobSettings.InPixels"/>
    public Track InPixels(Track length, double side) => job.InPixels(length, side);

    public bool Has(Parameter parameter) => Arguments.Has(parameter);

    public T Get<T>(Parameter<T> parameter)
        where T : notnull => Arguments.Get(parameter);

    public int Int(IntegerParameter parameter) => Arguments.Int(parameter);

    /// <summary>The image of the step that a parameter names, if it names one.</summary>
    public ImageNode? Image(StepParameter parameter) => Arguments.Find(parameter) is { } id ? OtherSteps(id) : null;

    /// <summary>The file that a parameter names. The parameter must be given.</summary>
    public InputImage Open(ImageParameter parameter) =>
        environment.Inputs?.Open(Arguments.Get(parameter), Limits) ?? throw Refuse(parameter, "no image can be read here");

    public bool NamesFirstImage(ImageParameter parameter) => Arguments.Find(parameter)?.Node == job.FirstImage;

    /// <summary>
    /// A track in pixels, which repeats with the job's loop. Percentages are of <paramref name="side"/>, or else of the
    /// longer side, and are raised to the parameter's least value so that a job also renders at small sizes.
    /// </summary>
    /// <param name="owner">The object that holds the parameter, if not the step.</param>
    public Track Track(TrackParameter parameter, int? side = null, Arguments? owner = null)
    {
        owner ??= Arguments;
        var track = parameter.IsLength ? InPixels(owner.Get(parameter), side ?? LongerSide) : owner.Get(parameter);
        if (track.Greatest > parameter.Max || (parameter.Min < 0 && track.Least < parameter.Min))
        {
            throw owner.Refuse(parameter, $"is too long at this size; it must be {parameter.Expected}");
        }

        track = track with { Keys = [.. track.Keys.Select(key => key with { Value = Math.Max(key.Value, parameter.Min) })] };
        return Looped(track, parameter, owner);
    }

    /// <summary>
    /// A track that repeats with the job's loop, such as an item of the list <paramref name="parameter"/>.
    /// </summary>
    public Track Looped(Track track, Parameter parameter, Arguments? owner = null)
    {
        owner ??= Arguments;
        if (Loop is { } loop && Math.Abs(track.At(loop) - track.At(0)) > 1e-9)
        {
            throw owner.Refuse(parameter, $"cannot loop: its keyframes must give the same value at 0 and at {loop}");
        }

        return track with { Period = Loop, Start = FirstFrame };
    }

    /// <summary>An angle or a phase, which may end a loop a whole number of turns from where it began.</summary>
    public Track Turning(TrackParameter parameter, double turn)
    {
        var track = Get(parameter);
        var turns = (track.At(Loop ?? 0) - track.At(0)) / turn;
        return Math.Abs(turns - Math.Round(turns)) < 1e-9
            ? track with { Period = Loop, Start = FirstFrame }
            : Looped(track, parameter);
    }

    /// <summary>Another step's image that is read pixel for pixel beside the input, and so must have its size.</summary>
    public ImageNode Beside(StepReference reference)
    {
        var (image, size) = (OtherSteps(reference), Input.Shape);
        return image.Shape.Bounds == size.Bounds ? image : throw new BadJobException(
            reference.Path,
            $"{JsonScalars.Quote(reference.Id)} is {image.Shape.Width}×{image.Shape.Height} and the input is "
            + $"{size.Width}×{size.Height}; add a resize, crop or repeat step to make them match");
    }

    /// <summary>Refuses the first of some parameters that the job gives, where they would have no effect.</summary>
    public void RefuseUnused(IEnumerable<Parameter> unused, string when)
    {
        if (unused.FirstOrDefault(Has) is { } parameter)
        {
            throw Refuse(parameter, $"has no effect {when}");
        }
    }

    /// <summary>A fixed length in pixels, as <see cref="Track"/> resolves it.</summary>
    public double Pixels(TrackParameter parameter, int? side = null) => Track(parameter, side).At(0);

    public BadJobException Refuse(Parameter? parameter, string message) => Arguments.Refuse(parameter, message);
}
