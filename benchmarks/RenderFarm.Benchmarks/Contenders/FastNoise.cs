using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>FastNoise2, through its C API, at the widest instruction set that RenderFarm uses too.</summary>
internal sealed unsafe class FastNoise
{
    private const uint EveryFeature = uint.MaxValue;
    private const uint FeaturesUpToAvx2 = 0x3FE;

    private readonly nint _library;

    private FastNoise(string path) => _library = NativeLibrary.Load(path);

    /// <summary>Value noise whose finest octave has a value for each pixel.</summary>
    public static Contender ValueFbm(string? path, int octaves) => Of("FastNoise2's value FBm", path, library =>
    {
        var value = library.Create("Value");
        library.Set(value, "Feature Scale", (float)(1 << (octaves - 1)));
        var sum = library.Create("FractalFBm");
        library.Set(sum, "Octaves", octaves);
        var link = (delegate* unmanaged<nint, int, nint, byte>)library.Export("fnSetNodeLookup");
        return link(sum, 0, value) != 0 ? sum : throw new InvalidOperationException("FastNoise2 refused a source.");
    });

    /// <summary>With its default metric, the squared distance, which spares it the root.</summary>
    public static Contender CellularDistance(string? path, float cell) =>
        Of("FastNoise2's cellular distance", path, library =>
        {
            var node = library.Create("CellularDistance");
            library.Set(node, "Feature Scale", cell);
            return node;
        });

    /// <summary>Covers the same square as <see cref="Kernel"/>, in the shape of block that is fastest for it.</summary>
    private static Contender Of(string name, string? path, Func<FastNoise, nint> build)
    {
        if (path is null)
        {
            return new Contender(name, null);
        }

        var library = new FastNoise(path);
        var node = build(library);
        (int Width, int Height)[] shapes = [(64, 64), (256, 128), (Kernel.Side, 16), (Kernel.Side, Kernel.Side)];
        var samples = new float[Kernel.Side * Kernel.Side];
        return shapes
            .Select(shape => Contender.InProcess(name, () => library.Generate(node, samples, shape.Width, shape.Height)))
            .MinBy(contender => Enumerable.Range(0, 3).Min(_ => contender.Run?.Invoke().Seconds))!;
    }

    private void Generate(nint node, float[] samples, int width, int height)
    {
        var generate = (delegate* unmanaged<nint, float*, float, float, int, int, float, float, int, float*, void>)
            Export("fnGenUniformGrid2D");
        fixed (float* target = samples)
        {
            for (var y = 0; y < Kernel.Side; y += height)
            {
                for (var x = 0; x < Kernel.Side; x += width)
                {
                    generate(node, target, x, y, width, height, 1, 1, 0, null);
                }
            }
        }
    }

    private nint Create(string name)
    {
        var count = ((delegate* unmanaged<int>)Export("fnGetMetadataCount"))();
        var kind = IndexOf(name, count, index => ((delegate* unmanaged<int, nint>)Export("fnGetMetadataName"))(index));
        var features = Avx2.IsSupported && !Avx512F.IsSupported ? FeaturesUpToAvx2 : EveryFeature;
        var node = ((delegate* unmanaged<int, uint, nint>)Export("fnNewFromMetadata"))(kind, features);
        return node != 0 ? node : throw new InvalidOperationException($"FastNoise2 cannot run {name} on this machine.");
    }

    private void Set(nint node, string name, float value)
    {
        var set = (delegate* unmanaged<nint, int, float, byte>)Export("fnSetVariableFloat");
        Confirm(name, set(node, Variable(node, name), value));
    }

    private void Set(nint node, string name, int value)
    {
        var set = (delegate* unmanaged<nint, int, int, byte>)Export("fnSetVariableIntEnum");
        Confirm(name, set(node, Variable(node, name), value));
    }

    private int Variable(nint node, string name)
    {
        var kind = ((delegate* unmanaged<nint, int>)Export("fnGetMetadataID"))(node);
        var count = ((delegate* unmanaged<int, int>)Export("fnGetMetadataVariableCount"))(kind);
        var nameOf = (delegate* unmanaged<int, int, nint>)Export("fnGetMetadataVariableName");
        return IndexOf(name, count, index => nameOf(kind, index));
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);

    private static void Confirm(string name, byte wasSet)
    {
        if (wasSet == 0)
        {
            throw new InvalidOperationException($"FastNoise2 refused a value for '{name}'.");
        }
    }

    private static int IndexOf(string name, int count, Func<int, nint> nameAt)
    {
        var index = Enumerable.Range(0, count).FirstOrDefault(at => Marshal.PtrToStringUTF8(nameAt(at)) == name, -1);
        return index >= 0 ? index : throw new InvalidOperationException($"This FastNoise2 has no '{name}'.");
    }
}
