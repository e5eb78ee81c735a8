using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Tests.Formats;

/// <summary>An image given by a formula of channel, x and y, and the plain way to store and check it.</summary>
internal sealed record TestPicture(ImageShape Shape, Func<int, int, int, float> Sample)
{
    /// <summary>Flat, smooth and noisy patches, some beyond 0 to 1.</summary>
    public static TestPicture Patches(int width, int height, int channels) => new(
        new ImageShape(width, height, channels, Wrap.None),
        (channel, x, y) => ((x / 97 + y / 61) % 3) switch
        {
            0 => 0.2f * (channel + 1),
            1 => (x * x + 3 * y * (y + channel)) % 90_000 / 70_000f - 0.1f,
            _ => Noise(channel, x, y),
        });

    public static float Noise(int channel, int x, int y) => Hash.Unit(Hash.At(Hash.Combine((ulong)channel, y), x));

    /// <summary>The plain twin of <see cref="Samples"/>. A float times 65535 is exact as a double.</summary>
    public static int Quantise(float value, int depth) =>
        (float.IsNaN(value) ? 0 : (int)Math.Round(Math.Clamp(value, 0, 1) * 65535.0)) >> (16 - depth);

    public Tile Render(Rect area)
    {
        var tile = Tile.Rent(area, Shape.Channels);
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            for (var y = area.Y; y < area.Bottom; y++)
            {
                var row = tile.Row(channel, y);
                for (var x = 0; x < row.Length; x++)
                {
                    row[x] = Sample(channel, area.X + x, y);
                }
            }
        }

        return tile;
    }

    /// <summary>The file, from square blocks in an order shuffled by their size.</summary>
    public byte[] Encode(RasterLayout layout, int blockSide = 200)
    {
        using var file = new MemoryStream();
        var joiner = layout.Join(file);
        for (var index = 0; index < layout.Pieces.Count; index++)
        {
            using var encoder = layout.Encode(layout.Pieces[index]);
            var blocks = new TileGrid(layout.Pieces[index], blockSide, blockSide);
            foreach (var number in Enumerable.Range(0, (int)blocks.Count).OrderBy(n => Hash.At((ulong)blockSide, n)))
            {
                using var block = Render(blocks[number]);
                encoder.Add(block);
            }

            using var piece = encoder.Finish();
            joiner.Append(piece.Bytes);
        }

        joiner.Finish();
        return file.ToArray();
    }

    public void AssertStoredIn(byte[] file, int depth)
    {
        using var read = ImageFile.Read(new MemoryStream(file));
        Assert.Equal((Shape.Bounds, Shape.Channels), (read.Area, read.Channels));
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            for (var y = 0; y < Shape.Height; y++)
            {
                var row = read.Row(channel, y);
                for (var x = 0; x < row.Length; x++)
                {
                    var value = Sample(channel, x, y);
                    var expected = depth == 32 ? value : Quantise(value, depth) / (float)((1 << depth) - 1);
                    if (!expected.Equals(row[x]))
                    {
                        Assert.Fail($"Channel {channel} at {x}, {y} is {row[x]}, not {expected}.");
                    }
                }
            }
        }
    }
}
