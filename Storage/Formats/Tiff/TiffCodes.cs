namespace RenderFarm.Storage.Formats.Tiff;

internal enum Tag
{
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    FillOrder = 266,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    PlanarConfiguration = 284,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    WrapModes = 33303,
}

/// <summary>The values of <see cref="Tag.Compression"/> that can be read.</summary>
internal enum TiffCompression
{
    None = 1,
    FaxRuns = 2,
    Fax3 = 3,
    Fax4 = 4,
    Lzw = 5,
    Jpeg = 7,
    Deflate = 8,
    PackBits = 32773,

    /// <summary>The same as <see cref="Deflate"/>, from before that had its number.</summary>
    OldDeflate = 32946,
}

/// <summary>The values of <see cref="Tag.Photometric"/> that can be read.</summary>
internal enum ColorModel
{
    InvertedGray = 0,
    Gray = 1,
    Rgb = 2,
    Palette = 3,
    Cmyk = 5,

    /// <summary>Read only inside JPEG, whose decoder makes it RGB.</summary>
    YCbCr = 6,
}
