namespace RenderFarm.Algorithms.Drawing;

/// <summary>An image node that can also give its picture as coloured triangles, which tile the image.</summary>
internal interface IVectorDrawing
{
    /// <summary>What a task that reads the triangles lists as its input.</summary>
    Node Source { get; }

    /// <summary>The triangles come in this many groups, each small enough for a task.</summary>
    int Groups { get; }

    /// <summary>The most triangles that a frame has, roughly.</summary>
    long MostTriangles { get; }

    DrawingStyle Style { get; }

    /// <summary>One group. A triangle that crosses a wrapped edge comes once for each side.</summary>
    IReadOnlyList<ColoredTriangle> Read(ITaskBlobs blobs, int frame, int group);
}

internal readonly record struct ColoredTriangle(Triangle Shape, Color Color);

/// <summary>How triangles are painted: the background, then their fills, then strokes along their edges.</summary>
/// <param name="StrokeColor">Null for each triangle's own colour.</param>
/// <param name="Grain">The most that noise adds to or takes from a pixel.</param>
internal sealed record DrawingStyle(
    Color Background, bool Fills, bool Strokes, Color? StrokeColor, Track StrokeWidth, Track Grain)
{
    public bool IsAnimated => (Strokes && StrokeWidth.IsAnimated) || Grain.IsAnimated;
}
