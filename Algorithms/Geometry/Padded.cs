namespace RenderFarm.Algorithms.Geometry;

/// <summary>An image at a place on a canvas of one colour, with the same channels.</summary>
internal sealed class Padded(ImageNode image, ImageShape shape, Rect place, Color color) : ImageNode(shape, [image])
{
    public override int? Border => null;

    public override double Cost => 0.3 * Shape.Channels;

    public override void Render(Evaluator evaluator, Tile target)
    {
        for (var channel = 0; channel < target.Channels && !place.Contains(target.Area); channel++)
        {
            target.Fill(channel, color.In(channel, target.Channels));
        }

        if (place.Intersect(target.Area) is { IsEmpty: false } shown)
        {
            using var source = evaluator.Read(image, shown.Offset(-place.X, -place.Y));
            using var moved = source.Moved(place.X, place.Y);
            moved.CopyTo(target);
        }
    }
}
