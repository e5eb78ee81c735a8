using System.Text;
using RenderFarm.Algorithms.Drawing;

namespace RenderFarm.Storage.Formats.Svg;

/// <summary>
/// Writes a drawing as text, one group of triangles a task. Outlines go over every fill, so where there are both, the
/// groups are gone through twice.
/// </summary>
internal sealed class SvgStage(IVectorDrawing drawing, ImageShape shape, string? title)
    : Stage([drawing.Source], drawing.Source.IsAnimated || drawing.Style.IsAnimated)
{
    private const int TriangleBytes = 72;

    public override string Kind => "encode";

    public override long TaskMemory => 32 * PassBytes / PartCount;

    public override long PassBytes => TriangleBytes * drawing.MostTriangles * Layers;

    public override long TaskPixels => PassBytes / PartCount;

    private int Layers => drawing.Style is { Fills: true, Strokes: true } ? 2 : 1;

    private int PartCount => Layers * drawing.Groups;

    public override long Parts(Pass pass) => PartCount;

    public override void Run(StageTask task)
    {
        var (layer, group) = Math.DivRem((int)task.Part, drawing.Groups);
        var text = new SvgText(shape, drawing.Style, task.Pass.Frame);
        if (task.Part == 0)
        {
            text.Open(title);
        }

        if (group == 0)
        {
            text.OpenLayer(isFill: layer == 0 && drawing.Style.Fills);
        }

        var triangles = drawing.Read(task.Blobs, task.Pass.Frame, group);
        if (layer == 0)
        {
            text.AddPolygons(triangles);
        }
        else
        {
            text.AddOutlines(triangles);
        }

        if (group == drawing.Groups - 1)
        {
            text.CloseLayer();
        }

        if (task.Part == PartCount - 1)
        {
            text.Close();
        }

        task.Write(0, Blob.Copy<byte>(Encoding.UTF8.GetBytes(text.ToString())));
    }
}
