using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Storage.Formats.Video;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace RenderFarm.Tests.Formats;

/// <summary>Reads files as interleaved samples, with ffmpeg and with ImageSharp.</summary>
internal static class Decoders
{
    public static void NeedFfmpeg()
    {
        var isMissing = Ffmpeg.Find() is null;
        Assert.False(isMissing && Environment.GetEnvironmentVariable("CI") == "true", "CI must have ffmpeg on PATH.");
        Assert.SkipWhen(isMissing, "ffmpeg is not on PATH.");
    }

    public static void NeedFfmpeg(string decoder) => Assert.SkipUnless(
        Encoding.UTF8.GetString(Run("ffmpeg", ["-decoders"])).Contains($" {decoder} ", StringComparison.Ordinal),
        $"This ffmpeg was built without {decoder}.");

    /// <summary>Every frame, one after another. Any complaint of the decoder fails the test.</summary>
    public static byte[] ByFfmpeg(string path, string pixelFormat) => Run(
        "ffmpeg",
        ["-nostdin", "-err_detect", "crccheck", "-i", path, "-vsync", "passthrough", "-pix_fmt", pixelFormat,
            "-sws_flags", "accurate_rnd+full_chroma_int", "-f", "rawvideo", "-"]);

    /// <summary>The file's streams and frames.</summary>
    public static JsonNode Probe(string path) =>
        JsonNode.Parse(Encoding.UTF8.GetString(Run("ffprobe", ["-show_streams", "-show_frames", "-of", "json", path])))
        ?? throw new InvalidDataException("ffprobe said nothing.");

    /// <summary>When each frame is shown, in seconds.</summary>
    public static double[] Times(JsonNode probe) =>
        [.. probe["frames"]!.AsArray().Select(frame =>
            double.Parse((string)frame!["best_effort_timestamp_time"]!, CultureInfo.InvariantCulture))];

    /// <summary>A frame's gray, gray and alpha, RGB or RGBA bytes.</summary>
    public static byte[] ByImageSharp(string path, int channels, int frame = 0)
    {
        using var image = Image.Load<Rgba32>(path);
        var rgba = new byte[4 * image.Width * image.Height];
        image.Frames[frame].CopyPixelDataTo(rgba);
        return [.. rgba.Where((_, at) => at % 4 == 3 ? channels % 2 == 0 : at % 4 == 0 || channels > 2)];
    }

    private static byte[] Run(string program, string[] arguments)
    {
        NeedFfmpeg();
        using var process = new ProcessStartInfo(program, ["-loglevel", "error", .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }.Start();
        var complaints = process.StandardError.ReadToEndAsync();
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        Assert.Equal((0, ""), (process.ExitCode, complaints.Result));
        return output.ToArray();
    }
}
