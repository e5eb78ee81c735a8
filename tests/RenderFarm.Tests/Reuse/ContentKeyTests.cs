using RenderFarm.Tests.Conformance;

namespace RenderFarm.Tests.Reuse;

/// <summary>A key must hold all that changes a pass's blobs, and should hold nothing else.</summary>
public sealed class ContentKeyTests
{
    private const string Sized = """ "width": 40, "height": 30 """;

    public static TheoryData<string> Cases => ConformanceTests.Cases;

    [Theory]
    [MemberData(nameof(Cases))]
    public void Passes_with_equal_keys_have_equal_bytes_whatever_is_changed(string id)
    {
        var jobs = JobVariants.Changed(ConformanceCase.Find(id)).Distinct().Select(PlanOrNull).OfType<PlannedPasses>().ToList();

        Assert.InRange(jobs.Count, 10, int.MaxValue);
        AssertSharedPassesAreEqual(jobs);
    }

    [Fact]
    public void Outputs_with_equal_keys_have_equal_bytes()
    {
        string[] outputs =
        [
            "#.png\"", "#.png\", \"depth\": 16", "#.png\", \"mipmaps\": true", "#.tif\"", "#.tif\", \"depth\": 32",
            "#.tif\", \"pyramid\": true", "#.jpg\"", "#.jpg\", \"quality\": 20", "#.webp\"", "#.exr\"", "#.r16\"",
            "#.dzi\"", "#.json\"", "a.gif\"", "a.apng\"",
        ];
        string[] settings = ["\"frames\": \"0-1\"", "\"frames\": \"3,1\", \"fps\": 10, \"name\": \"b\""];

        AssertSharedPassesAreEqual(
        [
            .. from output in outputs
               from setting in settings
               select new PlannedPasses($$"""
                   {
                     {{Sized}}, {{setting}}, "outputs": [{ "path": "{{output}} }],
                     "steps": [{ "op": "fractal-noise", "dx": 3, "gray": {{(output.Contains("r16") ? "true" : "false")}} }]
                   }
                   """),
        ]);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Keys_do_not_follow_names_order_spelling_or_what_else_is_asked_for(string id)
    {
        var use = ConformanceCase.Find(id);
        var plain = new PlannedPasses(use.Job(JobVariants.Width, JobVariants.Height));

        // Inner steps are named by their text.
        var respelled = new PlannedPasses(JobVariants.Respelled(use));
        Assert.Equal(use.Definition.ToJsonString().Contains("\"each\""), plain.Folders.Except(respelled.Folders).Any());
    }

    [Theory]
    [InlineData("", """ "kernel": "BOX", "symmetry": 1.0 """)]
    [InlineData("", """ "iterations": 200 """)]
    [InlineData(""" "iterations": 50 """, """ "iterations": 50, "iterationsPerFrame": 7 """)]
    [InlineData("", """ "drift": 0.5, "color": false """)]
    [InlineData("", """ }, { "op": "ramp", "colors": ["red", "blue"] """)]
    [InlineData(
        """ "scales": [{ "activator": 1, "inhibitor": 3, "color": "red" }, { "activator": 4, "inhibitor": 8 }] """,
        """ "scales": [{ "activator": 1, "inhibitor": 3 }, { "activator": 4, "inhibitor": 8, "color": "blue" }] """)]
    public void A_turing_pattern_keeps_its_states(string first, string second)
    {
        var states = Turing(first).FoldersOf("iterated");

        Assert.Subset(Turing(second).FoldersOf("iterated"), states);
        AssertSharedPassesAreEqual([Turing(first), Turing(second)]);

        static PlannedPasses Turing(string members) => new(TestJob.Text($$"""{ "op": "turing", {{members}} }""", Sized));
    }

    [Fact]
    public void One_job_may_hold_the_same_pattern_at_two_ages()
    {
        const string Steps = """
            { "id": "young", "op": "turing", "seed": 1, "iterations": 3 }, { "op": "turing", "seed": 1, "iterations": 5 },
            { "op": "blend", "with": "young" }
            """;

        Assert.Equal(4, new PlannedPasses(TestJob.Text(Steps, Sized)).FoldersOf("iterated").Count);
    }

    private static PlannedPasses? PlanOrNull(string job)
    {
        try
        {
            return new PlannedPasses(job);
        }
        catch (BadJobException)
        {
            return null;
        }
    }

    private static void AssertSharedPassesAreEqual(List<PlannedPasses> jobs)
    {
        var shared = jobs.SelectMany(job => job.Folders, (job, folder) => (Job: job, Folder: folder))
            .GroupBy(use => use.Folder, use => use.Job).Where(users => users.Count() > 1).ToList();
        Assert.NotEmpty(shared);
        foreach (var users in shared)
        {
            var first = users.First();
            Assert.All(users, other => Assert.True(
                first.Content(users.Key) == other.Content(users.Key), $"{users.Key} differs:\n{first.Job}\n{other.Job}"));
        }
    }
}
