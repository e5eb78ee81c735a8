using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Jobs;

public sealed class JobReaderTests
{
    private const string Clean = """
        { "name": "forêt", "width": 40, "height": 24, "seed": 7, "wrap": "x", "frames": "0-1",
          "steps": [{ "id": "a", "op": "fractal-noise", "gray": true, "power": 0.5, "filter": "catmull-rom", "dx": 1.5 }],
          "outputs": [{ "from": "a", "path": "#.png", "depth": 16 }] }
        """;

    private const string Untidy = """
        // As a person writes it.
        { "Name": "forêt", "WIDTH": "40", "Height": 24.0, "Seed": " 7 ", "Wrap": "X", "Frames": "0 - 1", "Loop": null,
          "Steps": [{ "ID": "A", "Op": "Fractal-Noise", "Gray": "True", "Power": "5e-1", "Filter": "CATMULL-ROM",
                      "DX": "1.5", /* a frame */ },],
          "Outputs": [{ "From": "a", "Path": "#.PNG", "Depth": "16" }], }
        """;

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public async Task A_file_as_Windows_saves_it_renders_the_same_under_a_German_locale(string encodingName, bool hasMark)
    {
        using var folder = new TempFolder();
        (await folder.Run("render -", Clean)).Succeeded();
        var expected = File.ReadAllBytes(folder["1.png"]);
        File.Delete(folder["1.png"]);

        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(
            folder["job.json"],
            [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Untidy.ReplaceLineEndings("\r\n"))]);
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        (await folder.Run("render job.json")).Succeeded();

        Assert.Equal(expected, File.ReadAllBytes(folder["1.PNG"]));
        Assert.Equal("forêt", (string?)JsonNode.Parse((await folder.Run("plan job.json --json")).Succeeded())?["name"]);
    }

    [Fact]
    public void A_legacy_code_page_passes_in_a_comment_and_is_refused_in_a_value()
    {
        Assert.Equal(3, (int?)JobText.Parse(Encoding.Latin1.GetBytes("// forêt\n{ \"seed\": 3 }"), Limits.Default, [])["seed"]);
        var refusal = Assert.Throws<BadJobException>(() => JobText.Parse(Encoding.Latin1.GetBytes(Untidy), Limits.Default, []));
        Assert.Contains("line 2 is not valid utf-8; save the file as UTF-8", refusal.Message);
    }

    [Theory]
    [InlineData("{\n\"name\": \"\u0095\\\u008E\u00A6\" }", "line 2 is not valid utf-8")]
    [InlineData("{\n\"name\": \"\u0095\\\",\n\"seed\": 1 }", "line 2 is not valid utf-8")]
    [InlineData("{ \"seed\": 1,\n\"\u0095\\x\": 1 }", "line 2 is not valid utf-8")]
    [InlineData("```json\n{}\n```", "Remove the ``` lines")]
    public void A_Shift_JIS_backslash_or_a_pasted_fence_is_named_as_the_cause(string bytes, string cause) => Assert.Contains(
        cause, Assert.Throws<BadJobException>(() => JobText.Parse(Encoding.Latin1.GetBytes(bytes), Limits.Default, [])).Message);

    [Fact]
    public void All_faults_come_at_once_with_their_paths()
    {
        const string Job = """
            { "widht": 5, "height": 2000000, "frames": "1-10x0", "seed": 1, "Seed": 2,
              "steps": [{ "op": "fractal-nosie" }, { "op": "fractal-noise", "powr": 1, "gain": "NaN", "gray": 3, "filter": "mitchel" }, 7],
              "outputs": [{ "from": "nobody", "path": "a.xyz" }, { "path": "b.png", "depth": 32 }, {}] }
            """;
        Assert.Equal(
            [
                "$.Seed: is given more than once",
                "$.widht: is not a known name; did you mean 'width'?",
                "$.height: 2000000 is more than the limit of 1048576 pixels a side",
                "$.frames: '1-10x0' has a step of 0",
                "$.steps[2]: must be an object, not 7",
                "$.steps[0].op: \"fractal-nosie\" is not an operation; did you mean 'fractal-noise'?",
                "$.steps[1].powr: is not a known name; did you mean 'power'?",
                "$.steps[1].gain: must be a number from -1000 to 1000, or keyframes, not \"NaN\"",
                "$.steps[1].gray: must be true or false, not 3",
                "$.steps[1].filter: must be one of mitchell, box, triangle, cubic, catmull-rom, lanczos, "
                    + "not \"mitchel\"; did you mean 'mitchell'?",
                "$.outputs[0].from: no step has the id \"nobody\"",
                "$.outputs[2].path: is missing; it must be text",
                "$.outputs[1].depth: png holds 8 or 16 bits a sample, not 32",
            ],
            Faults(Job)
                .Where(fault => !fault.StartsWith("$.outputs[0].path: \"a.xyz\" must end in", StringComparison.Ordinal)));
        Assert.Equal(14, Faults(Job).Count);
    }

    [Theory]
    [InlineData("", "$: the job is empty")]
    [InlineData("[]", "$: a job must be a JSON object")]
    [InlineData("{\n\"seed\": seven }", "$: not valid JSON at line 2, column 9")]
    [InlineData("{ \"name\": \"NaN\", \"fps\": NaN }", "$.fps: must be a number")]
    [InlineData("{ \"fps\": -Infinity }", "$.fps: must be a number")]
    [InlineData("{ \"name\": \"\\ud800\" }", "$: a string holds half of a surrogate pair")]
    [InlineData("{ \"version\": 2, \"future\": 1 }", "$.version: is newer than this RenderFarm")]
    [InlineData(
        "{ \"fps\": \"23,976\" }",
        "$.fps: must be a number from 0.01 to 1000, not \"23,976\"; write fractions with a point")]
    [InlineData("{ \"fps\": 1e999 }", "$.fps: must be a number")]
    [InlineData("{ \"width\": 1048576, \"height\": 1048576 }", "$.width: 1048576×1048576 is more than the limit")]
    [InlineData("{ \"tile\": 7 }", "$.tile: must be a whole number from 8")]
    public void A_bad_document_is_refused_with_its_cause(string job, string fault) => Assert.StartsWith(fault, Faults(job)[0]);

    [Fact]
    public void Deep_nesting_names_its_limit() =>
        Assert.Contains("limit of 32", Faults($"{{ \"name\": {new string('[', 100_000)}")[0]);

    [Theory]
    [InlineData(
        """{ "id": "a", "op": "toy-blur", "input": "b" }, { "id": "b", "op": "toy-blur" }""",
        "$.steps[1].input: the steps read each other in a cycle: a → b → a")]
    [InlineData(
        """{ "id": "a", "op": "toy-blur", "input": "a" }""",
        "$.steps[0].input: the steps read each other in a cycle: a → a")]
    [InlineData("""{ "op": "toy-blur" }""", "$.steps[0].input: toy-blur reads an image, and no step comes before it")]
    [InlineData(
        """{ "id": "a", "op": "worley" }, { "id": "A", "op": "worley" }""",
        "$.steps[1].id: \"A\" is also the id of $.steps[0]")]
    public void Steps_that_cannot_be_ordered_are_refused(string steps, string fault) =>
        Assert.Equal(fault, Assert.Single(Faults(TestJob.Text(steps))));

    [Fact]
    public void Steps_of_one_operation_differ_unless_they_name_the_same_seed()
    {
        static float[] Last(string steps) => TestJob.Render(steps, $"{TestJob.Size(20, 20)}, \"seed\": 5").Samples();

        const string Plain = """{ "op": "fractal-noise" }""";
        Assert.NotEqual(Last(Plain), Last($"{Plain}, {Plain}"));
        Assert.Equal(Last(Plain), Last($$"""{{Plain}}, { "op": "fractal-noise", "seed": 5 }"""));
        Assert.Equal(Last(Plain), Last("""{ "op": "worley" }, { "id": "renamed", "op": "fractal-noise" }"""));
    }

    [Fact]
    public void A_damaged_job_is_planned_or_refused_and_never_crashes()
    {
        var splices = Properties.AnyOf(
            "", "\"", "{", "}", "[]", "null", "-", "1e30", "0", ",", "\\", "\0", "%", "{\"keys\":{}}", "9999999999");
        Gen.Select(Gen.Int[0, Clean.Length], Gen.Int[0, 6], splices).Check(edit =>
        {
            var (at, cut, splice) = edit;
            var faults = Faults(Clean[..at] + splice + Clean[Math.Min(Clean.Length, at + cut)..]);
            Assert.All(faults, fault => Assert.StartsWith("$", fault));
        }, count: 3000);
    }

    [Fact]
    public void A_keyframed_rate_adds_up_from_frame_zero() => Gen.Select(Gen.Int[-30, 60], Gen.Enum<Ease>()).Check(drawn =>
    {
        // The same track at a thousand times the frame rate, summed by the trapezium rule.
        var (frame, ease) = drawn;
        Track Keys(int scale) => new([new(-5 * scale, 2), new(10 * scale, -1), new(40 * scale, 3)], ease);
        var fine = Keys(1000);
        var sum = Enumerable.Range(Math.Min(0, frame * 1000), Math.Abs(frame) * 1000).Sum(at => fine.At(at) + fine.At(at + 1));
        Assert.Equal(Math.Sign(frame) * sum / 2000, Keys(1).Total(frame), 1e-6);
    }, count: 30);

    private static List<string> Faults(string job)
    {
        try
        {
            var errors = new List<JobError>();
            var document = JobText.Parse(Encoding.UTF8.GetBytes(job), Limits.Default, errors);
            Planner.Plan(document, ToyOperations.Environment, new LocalOutputFolder(Path.GetTempPath()), errors);
            return [];
        }
        catch (BadJobException refusal)
        {
            return [.. refusal.Errors.Select(error => error.ToString())];
        }
    }
}
