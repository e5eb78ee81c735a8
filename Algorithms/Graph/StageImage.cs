namespace RenderFarm.Algorithms.Graph;

/// <summary>A tiled stage's result, as an image that later steps can read.</summary>
internal sealed class StageImage(TiledStage stage) : ImageNode(stage.Shape, [stage])
{
    public override void Render(Evaluator evaluator, Tile target) =>
        stage.ReadInto(evaluator.Blobs, stage.ResultFor(evaluator.Frame), target);
}
