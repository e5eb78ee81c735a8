using RenderFarm.Storage.Formats;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage.Outputs;

/// <summary>An image and how it lies in a file.</summary>
/// <param name="Encoding">Names the format and its options, for the stage's key.</param>
internal sealed record EncodeTarget(ImageNode Image, RasterLayout Layout, string Encoding);

/// <summary>
/// Computes a piece of one or more outputs and compresses it, one slot an output. Outputs that are cut alike share a
/// stage, so that their common steps are computed once.
/// </summary>
internal sealed class EncodeStage(IReadOnlyList<EncodeTarget> targets)
    : Stage([.. targets.Select(target => target.Image).Distinct()], targets.Any(target => target.Image.IsAnimated)),
        IThumbnailSource
{
    public IReadOnlyList<EncodeTarget> Targets { get; } = targets;

    public override string Kind => "encode";

    /// <summary>The costliest of the steps that are fused into it, or the format where all are stored.</summary>
    public override string MainOperation => field ??= new FusedGroup([.. Inputs.OfType<ImageNode>()], this).Computed
        .MaxBy(node => node.Cost)?.Origin.Operation ?? Origin.Operation;

    public override long TaskMemory =>
        (long)(3.0 * PassBytes * TaskPixels / Pieces.Area.Pixels) + Targets.Max(target => target.Layout.EncoderMemory);

    public override long PassBytes => Targets.Sum(target => target.Layout.RawBytes);

    public override long TaskPixels => Pieces[0].Pixels;

    public TileGrid Pieces => Targets[0].Layout.Pieces;

    public ThumbnailPlan? Thumbnail { get; set; }

    public Pass PassShowing(int position, IReadOnlyList<int> frames) => ResultFor(frames[position]);

    public override long Parts(Pass pass) => Pieces.Count;

    public override void Run(StageTask task)
    {
        var piece = Pieces[task.Part];
        var encoders = Targets.Select(target => target.Layout.Encode(piece)).ToList();
        try
        {
            var sampler = Thumbnail?.SamplerFor(task, Targets[0].Image.Shape.Channels);
            using var evaluator = task.Evaluator();
            foreach (var block in evaluator.Blocks(piece, [.. Targets.Select(target => target.Image)]))
            {
                for (var slot = 0; slot < encoders.Count; slot++)
                {
                    using var pixels = evaluator.Read(Targets[slot].Image, block);
                    encoders[slot].Add(pixels);
                    if (slot == 0)
                    {
                        sampler?.Add(pixels);
                    }
                }
            }

            sampler?.Write();
            for (var slot = 0; slot < encoders.Count; slot++)
            {
                task.Write(slot, encoders[slot].Finish());
            }
        }
        finally
        {
            encoders.ForEach(encoder => encoder.Dispose());
        }
    }
}
