namespace RenderFarm.Algorithms.Jobs;

/// <summary>The members of a job, of a step and of an output, beside the operations' own parameters.</summary>
internal static class JobFields
{
    public const string Steps = "steps";
    public const string Outputs = "outputs";
    public const int DefaultSide = 1024;

    public static readonly IntegerParameter Version = new("version", 1, int.MaxValue, "The job format's version.")
    {
        Default = 1,
    };

    public static readonly TextParameter Schema = new("$schema", "Where an editor finds the schema. Not read.");

    public static readonly TextParameter Name = new("name", "A name to show in lists.");

    public static readonly IntegerParameter Width = new("width", 1, int.MaxValue, "The width in pixels.");

    public static readonly IntegerParameter Height = new("height", 1, int.MaxValue, "The height in pixels.");

    public static readonly TrackParameter StepWidth =
        new("width", 1, int.MaxValue, "The step's width, if not its input's or the job's.")
        {
            IsLength = true,
            IsFixed = true,
        };

    public static readonly TrackParameter StepHeight =
        new("height", 1, int.MaxValue, "The step's height, if not its input's or the job's.")
        {
            IsLength = true,
            IsFixed = true,
        };

    public static readonly IntegerParameter Seed = new("seed", long.MinValue, long.MaxValue, "Picks the random values.");

    public static readonly ChoiceParameter<Wrap> Wrapping = new("wrap", "The axes on which the image tiles.");

    public static readonly FramesParameter Frames = new("frames", "The frames to render, such as 0-119 or 1-10x2, 15.")
    {
        Default = "0",
    };

    public static readonly IntegerParameter Loop =
        new("loop", 1, FrameSet.Farthest, "The number of frames after which the animation repeats.");

    public static readonly NumberParameter Fps = new("fps", 0.01, 1000, "Frames a second.") { Default = 24 };

    public static readonly IntegerParameter Priority = new("priority", 0, 100, "Higher goes first.") { Default = 50 };

    public static readonly IntegerParameter Tile =
        new("tile", 8, 1 << 28, "The side of each task's tile. It never changes pixels.");

    public static readonly ListParameter<string> After =
        new(new TextParameter("after", "On a farm, the ids of jobs that must complete first."), 0, 1000);

    public static readonly ChoiceParameter<CacheUse> Cache =
        new("cache", "Whether a farm's cache is read and filled, only read, or left alone. It never changes pixels.")
        {
            Default = CacheUse.Fill,
        };

    public static readonly TextParameter Id = new("id", "A name by which later steps and outputs read this step.");

    public static readonly TextParameter Op = new("op", "The operation.") { IsRequired = true };

    public static readonly StepParameter Input = new("input", "The step to read, if not the one before.");

    public static readonly StepParameter From = new("from", "The step to write, if not the last.");

    public static readonly TextParameter Path = new("path", "The file. A run of # takes the frame number.")
    {
        IsRequired = true,
    };

    public static readonly IntegerParameter Depth = new("depth", 8, 32, "Bits a sample: 8, 16, or 32 for floats.");

    public static readonly IntegerParameter Quality =
        new("quality", 1, 100, "For formats that lose detail: higher is truer and larger.");

    public static readonly FlagParameter Mipmaps = new("mipmaps", "Adds a file for each halving, down to one pixel.");

    public static readonly FlagParameter Pyramid =
        new("pyramid", "Saves the step's grids or levels as the pages of a TIFF, as a pyramid step does by default.");

    public static IReadOnlyList<Parameter> OfJob { get; } =
        [Schema, Version, Name, Width, Height, Seed, Wrapping, Frames, Loop, Fps, Priority, Tile, After, Cache];

    public static IReadOnlyList<Parameter> OfOutput { get; } = [From, Path, Depth, Quality, Mipmaps, Pyramid];

    /// <summary>Every member that a step of this operation may have.</summary>
    public static IReadOnlyList<Parameter> OfStep(Operation operation) => operation.Input == InputUse.None
        ? [Id, Op, StepWidth, StepHeight, Wrapping, Seed, .. operation.Parameters]
        : [Id, Op, Input, StepWidth, StepHeight, Wrapping, Seed, .. operation.Parameters];
}
