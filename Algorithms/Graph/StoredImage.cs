namespace RenderFarm.Algorithms.Graph;

/// <summary>Computes an image node once and stores it, for readers that would otherwise compute it again.</summary>
internal sealed class StoredImage(ImageNode image) : TiledStage(image.Shape, image.Inputs, image.IsAnimated)
{
    public override string Kind => "tiles";

    protected override int PreferredTile => image.StoredTile;

    public override void Run(StageTask task)
    {
        using var evaluator = task.Evaluator();
        using var pixels = evaluator.ReadInBlocks(image, Grid[task.Part]);
        WriteTile(task, pixels);
    }
}
