using System.CommandLine;
using System.ComponentModel;
using RenderFarm.Benchmarks;
using RenderFarm.Benchmarks.Families;
using RenderFarm.Benchmarks.Soak;
using RenderFarm.Contracts;

// A row is named family/row.
Row[] all =
[
    .. FarmRows.All,
    .. ScaleRows.All,
    .. FractalRows.All,
    .. WorleyRows.All,
    .. BlueNoiseRows.All,
    .. StyleRows.All,
    .. LowPolyRows.All,
    .. TextureRows.All,
    .. TuringRows.All,
    .. InputRows.All,
    .. FluidRows.All,
    .. ReuseRows.All,
    .. GrowthRows.All,
    GiantRow.Row,
    SoakRow.Row,
];

var names = new Argument<string[]>("rows")
{
    Description = $"'all', families, or any of: {string.Join(", ", all.Select(row => row.Name))}.",
    Arity = ArgumentArity.OneOrMore,
};
var renderFarm = PathOption("--renderfarm", "The published renderfarm program, for whole-process rows.");
var baseline = PathOption("--baseline", "The program that runs the baselines, called as: PATH NAME SIZE OUT.");
var measure = PathOption("--measure", "The program that measures tone, called as: PATH tone SOURCE RESULT.");
var cld = PathOption("--cld", "The cld program of SSARCandy/Coherent-Line-Drawing.");
var fastNoise = PathOption("--fastnoise", "FastNoise2 as a shared library.");
var triangle = PathOption("--triangle", "The program of esimov/triangle, for low-poly.");
var broker = new Option<string>("--broker") { Description = "The URL of a RabbitMQ that no farm uses, for farm rows." };
var photo = PathOption("--photo", "A photograph, for rows that stylise one.");
var repeats = new Option<int>("--repeats") { Description = "Timed runs of each side.", DefaultValueFactory = _ => 5 };
var giantSide =
    new Option<int>("--giant-side") { Description = "The side of farm/giant.", DefaultValueFactory = _ => 65536 };
var soakMinutes =
    new Option<double>("--soak-minutes") { Description = "The soak's length.", DefaultValueFactory = _ => 20 };
var soakSeed =
    new Option<int>("--soak-seed") { Description = "The soak's seed.", DefaultValueFactory = _ => 1 };
var command = new RootCommand("Times RenderFarm beside its peers, and prints a Markdown table.")
{
    names, renderFarm, baseline, photo, measure, cld, fastNoise, broker, triangle, repeats,
    giantSide, soakMinutes, soakSeed,
};
command.SetAction(Run);
var parsed = command.Parse(args);
var exitCode = parsed.Invoke();
return parsed.Errors.Count > 0 ? 2 : exitCode;

int Run(ParseResult given)
{
    var wanted = given.GetRequiredValue(names);
    if (wanted.FirstOrDefault(name => !all.Any(row => row.AnswersTo(name))) is { } unknown)
    {
        return Fail($"No row is called '{unknown}'. Give {names.Description}");
    }

    if (given.GetValue(repeats) < 1)
    {
        return Fail("--repeats must be at least 1.");
    }

    if (given.GetValue(giantSide) < 1024 || given.GetValue(soakMinutes) is not (>= 1 and <= 10_000))
    {
        return Fail("--giant-side must be at least 1024, and --soak-minutes from 1 to 10000.");
    }

    using var bench = new Bench(given.GetValue(repeats))
    {
        RenderFarmPath = given.GetValue(renderFarm)?.FullName,
        BaselinePath = given.GetValue(baseline)?.FullName,
        GiantSide = given.GetValue(giantSide),
        SoakLength = TimeSpan.FromMinutes(given.GetValue(soakMinutes)),
        SoakSeed = given.GetValue(soakSeed),
        Broker = given.GetValue(broker),
        PhotoPath = given.GetValue(photo)?.FullName,
        MeasurePath = given.GetValue(measure)?.FullName,
        CldPath = given.GetValue(cld)?.FullName,
        TrianglePath = given.GetValue(triangle)?.FullName,
        FastNoisePath = given.GetValue(fastNoise)?.FullName,
    };
    Console.WriteLine(Finding.Heading);
    var worst = 0;
    foreach (var row in all.Where(row => wanted.Any(row.AnswersTo)))
    {
        try
        {
            foreach (var finding in row.Measure(bench))
            {
                Console.WriteLine(finding.ToMarkdown(row));
                worst = Math.Max(worst, finding.IsMet == false ? 1 : 0);
            }
        }
        catch (Exception fault) when (fault is InvalidOperationException or BadJobException or Win32Exception
            or DllNotFoundException or EntryPointNotFoundException or BadImageFormatException)
        {
            worst = Fail($"{row.Name}: {fault.Message}");
        }
    }

    return worst;
}

static Option<FileInfo> PathOption(string name, string description) =>
    new Option<FileInfo>(name) { Description = description }.AcceptExistingOnly();

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
