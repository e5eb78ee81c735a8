using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Ink;

namespace RenderFarm.Tests.Images;

public sealed class EdgePiecesTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(250, 0)]
    [InlineData(250, 150)]
    public void A_long_chain_of_filters_reads_a_wrapped_corner_in_few_pieces(int left, int top)
    {
        const int Filters = 9;
        var noise = new WhiteNoise(new ImageShape(300, 200, 1, Wrap.Both), seed: 1);
        List<Shift> chain = [new(noise)];
        while (chain.Count < Filters)
        {
            chain.Add(new Shift(chain[^1]));
        }

        var corner = new Rect(left, top, 50, 50);
        using var run = new MemoryRun();
        using var shifted = run.Render(chain[^1], corner, 0, TestContext.Current.CancellationToken);
        using var expected = run.Render(noise, corner.Offset(Filters, -Filters), 0, TestContext.Current.CancellationToken);

        Assert.Equal(expected.Samples(), shifted.Samples());
        Assert.InRange(chain[0].Renders, 4, Filters * Filters);
    }

    /// <summary>Shows the pixel above and to the right.</summary>
    private sealed class Shift(ImageNode image) : ImageNode(image.Shape, [image])
    {
        public int Renders { get; private set; }

        public override int? Border => 1;

        public override void Render(Evaluator evaluator, Tile target)
        {
            Renders++;
            using var source = evaluator.Read(image, target.Area.Inflate(1));
            using var moved = source.Moved(-1, 1);
            moved.CopyTo(target);
        }
    }
}
