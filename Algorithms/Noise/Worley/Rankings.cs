using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>What sixteen pixels keep of the points that they have met.</summary>
internal interface IRanking
{
    /// <summary>The measure that a point must beat to be kept.</summary>
    Floats Worst { get; }

    void Clear();

    void Meet(Floats measure, Floats id);

    /// <summary>Stores the ranks, <paramref name="stride"/> apart.</summary>
    void Save(Span<float> found, int index, int stride);
}

internal struct Nearest : IRanking
{
    public Floats Worst { get; private set; }

    [MethodImpl(Inline)]
    public void Clear() => Worst = All(float.MaxValue);

    [MethodImpl(Inline)]
    public void Meet(Floats measure, Floats id) => Worst = Min(Worst, measure);

    [MethodImpl(Inline)]
    public readonly void Save(Span<float> found, int index, int stride) => Store(found, index, Worst);
}

/// <summary>Of two points at one distance, the first one met stays.</summary>
internal struct NearestId : IRanking
{
    private Floats _id;

    public Floats Worst { get; private set; }

    [MethodImpl(Inline)]
    public void Clear() => Worst = All(float.MaxValue);

    [MethodImpl(Inline)]
    public void Meet(Floats measure, Floats id)
    {
        _id = Select(Vector512.LessThan(measure, Worst), id, _id);
        Worst = Min(Worst, measure);
    }

    [MethodImpl(Inline)]
    public readonly void Save(Span<float> found, int index, int stride) => Store(found, index, _id);
}

internal struct NearestTwo : IRanking
{
    private Floats _first;

    public Floats Worst { get; private set; }

    [MethodImpl(Inline)]
    public void Clear() => _first = Worst = All(float.MaxValue);

    [MethodImpl(Inline)]
    public void Meet(Floats measure, Floats id)
    {
        Worst = Min(Worst, Max(_first, measure));
        _first = Min(_first, measure);
    }

    [MethodImpl(Inline)]
    public readonly void Save(Span<float> found, int index, int stride)
    {
        Store(found, index, _first);
        Store(found, index + stride, Worst);
    }
}

internal struct NearestFour : IRanking
{
    private Floats _first;
    private Floats _second;
    private Floats _third;

    public Floats Worst { get; private set; }

    [MethodImpl(Inline)]
    public void Clear() => _first = _second = _third = Worst = All(float.MaxValue);

    [MethodImpl(Inline)]
    public void Meet(Floats measure, Floats id)
    {
        Worst = Min(Worst, Max(_third, measure));
        _third = Min(_third, Max(_second, measure));
        _second = Min(_second, Max(_first, measure));
        _first = Min(_first, measure);
    }

    [MethodImpl(Inline)]
    public readonly void Save(Span<float> found, int index, int stride)
    {
        Store(found, index, _first);
        Store(found, index + stride, _second);
        Store(found, index + 2 * stride, _third);
        Store(found, index + 3 * stride, Worst);
    }
}
