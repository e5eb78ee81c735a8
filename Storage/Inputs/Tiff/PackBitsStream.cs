using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>PackBits: a signed count, then that many bytes and one, or one byte to repeat.</summary>
internal sealed class PackBitsStream(FileRanges stored) : ReadOnlyStream
{
    private readonly byte[] _run = new byte[128];

    public override ReadOnlyMemory<byte> NextPiece()
    {
        while (stored.Read(_run, 0, 1) == 1)
        {
            var count = (sbyte)_run[0];
            if (count >= 0)
            {
                stored.ReadExactly(_run, 0, count + 1);
                return _run.AsMemory(0, count + 1);
            }

            if (count != sbyte.MinValue)
            {
                stored.ReadExactly(_run, 0, 1);
                _run.AsSpan(0, 1 - count).Fill(_run[0]);
                return _run.AsMemory(0, 1 - count);
            }
        }

        return default;
    }

    protected override void Dispose(bool disposing)
    {
        stored.Dispose();
        base.Dispose(disposing);
    }
}
