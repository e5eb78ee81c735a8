using System.Text.RegularExpressions;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Tests.Docs;

public sealed class ExtendingPageTests
{
    [Fact]
    public void The_page_shows_the_class_that_is_tested()
    {
        var source = File.ReadAllText(Repository.PathOf("tests/RenderFarm.Tests/Docs/Emboss.cs"));
        var page = File.ReadAllText(Repository.PathOf("docs/extending.md"));
        Assert.Contains($"{source[source.IndexOf("internal sealed", StringComparison.Ordinal)..]}```", page);
    }

    [Fact]
    public async Task Once_it_is_in_the_catalogue_the_example_renders_in_tiles_as_its_plain_twin_does()
    {
        const string Job = """
            { "width": 45, "height": 21, "tile": 8,
              "steps": [{ "id": "noise", "op": "fractal-noise", "gray": true }, { "op": "emboss", "amount": 3 }],
              "outputs": [{ "path": "in.tif", "from": "noise", "depth": 32 }, { "path": "out.tif", "depth": 32 }] }
            """;
        using var folder = new TempFolder();
        var catalogue = new Catalogue([.. Catalogue.Standard.Operations, new Emboss()]);
        (await folder.Run(["render", "-"], Job, terminal => terminal with { Catalogue = catalogue })).Succeeded();

        using var input = ImageFile.Read(folder["in.tif"]);
        using var output = ImageFile.Read(folder["out.tif"]);
        var expected =
            from y in Enumerable.Range(0, 21)
            from x in Enumerable.Range(0, 45)
            let slope = input[0, (x + 1) % 45, (y + 1) % 21] - input[0, (x + 44) % 45, (y + 20) % 21]
            select MathF.FusedMultiplyAdd(slope, 3, 0.5f);
        Assert.Equal(expected, output.Samples());
    }

    [Theory]
    [InlineData("Coordinator")]
    [InlineData("Worker")]
    public void The_farm_names_no_algorithm(string project)
    {
        // The namespaces of the operations, and their names as a job spells them, but for keys such as ["channels"].
        var operations = JobEnvironment.Standard.Catalogue.Operations;
        var families = operations.Select(operation => operation.GetType().Namespace?.Split('.')[2]).Distinct();
        var names = operations.Select(operation => operation.Name);
        var naming = new Regex($@"Algorithms\.({string.Join('|', families)})\b|""({string.Join('|', names)})""(?!\] =)");

        var files = Directory.GetFiles(Repository.PathOf(project), "*.cs*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".cs" or ".csproj")
            .Where(file => !Path.GetRelativePath(Repository.PathOf(project), file).StartsWith("obj", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(files);
        Assert.Matches(naming, "using RenderFarm.Algorithms.Turing;");
        Assert.Matches(naming, "if (op == \"fluid\")");
        Assert.Empty(files.SelectMany(file => naming.Matches(File.ReadAllText(file)).Select(found => $"{file}: {found}")));
    }
}
