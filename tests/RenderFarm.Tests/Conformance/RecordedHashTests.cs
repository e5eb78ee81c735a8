using System.Security.Cryptography;

namespace RenderFarm.Tests.Conformance;

/// <summary>
/// Pixels must not drift between versions or machines. After a deliberate change, raise the engine version and run
/// these with RECORD_HASHES=1.
/// </summary>
public sealed class RecordedHashTests
{
    public static TheoryData<string> Operations => [.. ConformanceCase.All.Select(use => use.Operation.Name).Distinct()];

    [Theory]
    [MemberData(nameof(Operations))]
    public void Pixels_have_their_recorded_hashes(string operation)
    {
        var path = Repository.PathOf($"tests/RenderFarm.Tests/Conformance/Hashes/{operation}.txt");
        var lines = ConformanceCase.All.Where(use => use.Operation.Name == operation).Select(Hash).ToArray();
        if (Environment.GetEnvironmentVariable("RECORD_HASHES") == "1")
        {
            File.WriteAllText(path, string.Concat(lines.Select(line => $"{line}\n")));
        }

        Assert.Equal(File.ReadAllLines(path), lines);
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public async Task The_hashes_hold_with_vector_instructions_switched_off(string variable)
    {
        var start = CommandLine.StartInfo(["-method", $"*.{nameof(Pixels_have_their_recorded_hashes)}"], "RenderFarm.Tests");
        start.Environment[variable] = "0";
        start.Environment.Remove("RECORD_HASHES");
        var report = (await start.Start().Finish()).Succeeded();
        Assert.Contains($"Total: {Operations.Count}, Errors: 0, Failed: 0, Skipped: 0", report);
    }

    private static string Hash(ConformanceCase use)
    {
        var picture = ConformanceTests.Render(use.Job(ConformanceTests.Width, ConformanceTests.Height), use.Frame);
        return $"{Convert.ToHexStringLower(SHA256.HashData(picture.Bytes))[..16]} {use.Name}";
    }
}
