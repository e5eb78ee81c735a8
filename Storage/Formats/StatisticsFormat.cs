using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Tone;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>
/// JSON with the least, greatest and mean value of each colour channel: of a step, and of each of its octaves.
/// </summary>
internal sealed class StatisticsFormat : OutputFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["json"];

    // The values are measured as floats, whichever depth the job's other files have.
    public override IReadOnlyList<int> Depths { get; } = [32, 16, 8];

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        Layer[] layers =
            [Layer.Of(request.Image), .. request.Step.Layers?.Value is { Count: > 1 } octaves ? octaves : []];
        var levels = Array.ConvertAll(layers, layer => new LevelsReduction(layer.Measured, heldAt: null));
        var content = string.Join(' ', layers.Select(layer => $"{layer.Measured.Key} {layer.Details.ToJsonString()}"));
        return new StillOutput(request, request.Own(new Report(layers, levels), content));
    }

    private sealed class Report(Layer[] layers, LevelsReduction[] levels) : Stage(levels, AnyAnimated(levels))
    {
        public override string Kind => "encode";

        public override long TaskMemory => 0;

        public override long PassBytes => 512 * layers.Length;

        public override long TaskPixels => 1;

        public override long Parts(Pass pass) => 1;

        public override void Run(StageTask task)
        {
            using var evaluator = task.Evaluator();
            var entries = layers.Zip(levels, (layer, measured) => Describe(layer, measured.Result(evaluator))).ToList();
            if (entries.Count > 1)
            {
                entries[0]["octaves"] = new JsonArray([.. entries.Skip(1)]);
            }

            var text = entries[0].ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" });
            task.Write(0, Blob.Copy<byte>(Encoding.UTF8.GetBytes($"{text}\n")));
        }

        private static JsonObject Describe(Layer layer, ChannelLevels[] channels)
        {
            var entry = layer.Details.DeepClone().AsObject();
            entry["min"] = Numbers(channel => channel.Least);
            entry["max"] = Numbers(channel => channel.Greatest);
            entry["mean"] = Numbers(channel => (float)channel.Mean);
            return entry;

            // JSON has no infinity, and an image that is all clear has no levels.
            JsonArray Numbers(Func<ChannelLevels, float> of) =>
                [.. channels.Select(of).Select(value => float.IsFinite(value) ? JsonValue.Create(value) : null)];
        }
    }
}
