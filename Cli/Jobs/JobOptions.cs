using System.CommandLine;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Cli.Jobs;

/// <summary>
/// SOURCE and the job options. Values go into the document as typed, so the job's own checks apply to them.
/// </summary>
internal sealed class JobOptions
{
    private readonly Argument<string> _source = new("SOURCE")
    {
        Description = "A job file, - for standard input, or the name of a preset or an operation.",
    };

    private readonly Option<string> _output =
        TextOption.Create("--output", "PATH", "The first output's path; others go beside it.", "-o");
    private readonly Option<string> _image =
        TextOption.Create("--input", "IMAGE", "The image that the job reads.", "-i");
    private readonly Option<string> _size =
        TextOption.Create("--size", "WxH", "The width and height, or one number for both.");
    private readonly Option<string> _depth =
        TextOption.Create("--depth", "8|16|32", "Bits a sample, for every output.");
    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "[STEP.]NAME=VALUE",
        Description = "Sets a step's parameter to JSON, or else to text. May be repeated.",
    };

    private readonly Option<string>[] _members =
    [
        TextOption.Create("--seed", "N", JobFields.Seed.Summary),
        TextOption.Create("--wrap", "none|x|y|both", JobFields.Wrapping.Summary),
        TextOption.Create("--frames", "SET", JobFields.Frames.Summary),
        TextOption.Create("--loop", "N", JobFields.Loop.Summary),
        TextOption.Create("--tile", "N", JobFields.Tile.Summary),
    ];

    public JobOptions(Command command)
    {
        command.Arguments.Add(_source);
        foreach (var option in (Option[])[_output, _image, _size, .. _members, _depth, _set])
        {
            command.Options.Add(option);
        }
    }

    /// <summary>What the job is compiled against on this machine, where its images lie relative to its file.</summary>
    public JobEnvironment Environment(ParseResult parsed, Terminal terminal) =>
        terminal.JobEnvironment() with { Inputs = ImageInputs.Local(FolderOf(parsed, terminal)) };

    /// <summary>
    /// The job with the options applied. Faults that do not stop the reading go to <paramref name="errors"/>.
    /// </summary>
    public JsonObject Read(
        ParseResult parsed,
        Terminal terminal,
        JobEnvironment environment,
        List<JobError> errors,
        CancellationToken interrupt)
    {
        var source = new JobSource(parsed.GetRequiredValue(_source), terminal, environment);
        var image = parsed.GetValue(_image);
        var isSequence = Member(parsed, JobFields.Frames.Name) is not null
            || (image is not null && FramePath.HasMark(Path.GetFileName(image)) && !File.Exists(InWorkingFolder(image)));
        var document = source.Read(isSequence, errors, interrupt);
        foreach (var option in _members)
        {
            if (parsed.GetValue(option) is { } value)
            {
                document[option.Name.TrimStart('-')] = value;
            }
        }

        var edits = new JobEdits(document, environment, errors);
        Apply(_size, edits.SetSize);
        Apply(_output, edits.SetOutput);
        Apply(_depth, edits.SetDepth);

        // A path on the command line starts from the working folder, wherever the job file is.
        var isElsewhere = FolderOf(parsed, terminal) != terminal.WorkingFolder;
        Apply(_image, path => edits.SetImage(isElsewhere && !IsUri(path) ? InWorkingFolder(path) : path));
        Array.ForEach(parsed.GetValue(_set) ?? [], edits.SetParameter);
        edits.RequireImage();
        return document;

        string InWorkingFolder(string path) => Path.Combine(terminal.WorkingFolder, path);

        void Apply(Option<string> option, Action<string> edit)
        {
            if (parsed.GetValue(option) is { } value)
            {
                edit(value);
            }
        }
    }

    private static bool IsUri(string path) => InlineFile.IsNamedBy(path)
        || path.StartsWith(StoreInputFiles.Scheme, StringComparison.OrdinalIgnoreCase)
        || path.Contains("://", StringComparison.Ordinal);

    private string FolderOf(ParseResult parsed, Terminal terminal)
    {
        var path = Path.Combine(terminal.WorkingFolder, parsed.GetRequiredValue(_source));
        return (File.Exists(path) ? Path.GetDirectoryName(path) : null) ?? terminal.WorkingFolder;
    }

    private string? Member(ParseResult parsed, string name) =>
        parsed.GetValue(_members.First(option => option.Name == $"--{name}"));
}
