using System.Buffers.Binary;
using System.Text;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats.DeepZoom;

/// <summary>
/// A pyramid for each frame. Tiles are written as they come and the descriptor last, so a pyramid that has its
/// descriptor is whole. The job's outputs list each tile where that is of use, and otherwise their folder.
/// </summary>
/// <param name="levels">From the whole image down to one pixel.</param>
internal sealed class DeepZoomOutput(OutputRequest request, List<DeepZoomOutput.Level> levels, string tileExtension)
    : OutputPlan(request)
{
    /// <summary>A list of more would let the coordinator's memory follow the image.</summary>
    private const int MostTilesListed = 100_000;

    public override IReadOnlyList<Stage> Stages => levels.ConvertAll(level => level.Source.Value.Stage);

    public override long RawBytes => levels.Sum(level => level.Layout.RawBytes);

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames) =>
        levels.Select((level, index) => SegmentOf(level.Source.Value, position, frames, index == levels.Count - 1));

    public override IFileWriter Open(string path, IOutputFolder folder) =>
        new Writer(new DeepZoomPyramid(Shape.Width, Shape.Height, tileExtension), levels, path, folder);

    internal sealed record Level(LevelLayout Layout, Lazy<PieceSource> Source);

    private sealed class Writer(DeepZoomPyramid pyramid, List<Level> levels, string path, IOutputFolder folder)
        : IFileWriter
    {
        private readonly bool _listsTiles = folder.IsDownloaded
            && levels.Sum(level => LevelLayout.TilesOf(level.Layout.Pieces.Area).Count) <= MostTilesListed;

        private readonly List<OutputFile> _tiles = [];
        private int _level;
        private long _part;
        private long _tileBytes;

        public void Append(ReadOnlySpan<byte> piece)
        {
            var pieces = levels[_level].Layout.Pieces;
            var tiles = LevelLayout.TilesOf(pieces[_part]);
            for (var index = 0; index < tiles.Count; index++)
            {
                var length = BinaryPrimitives.ReadInt32LittleEndian(piece);
                var name = pyramid.TileName(levels.Count - 1 - _level, tiles[index]);
                var tile = Write(DeepZoomPyramid.FolderOf(path) + name, piece.Slice(sizeof(int), length));
                piece = piece[(sizeof(int) + length)..];
                _tileBytes += tile.Bytes;
                if (_listsTiles)
                {
                    _tiles.Add(tile);
                }
            }

            (_level, _part) = _part + 1 < pieces.Count ? (_level, _part + 1) : (_level + 1, 0);
        }

        public IReadOnlyList<OutputFile> Finish()
        {
            var descriptor = Write(path, Encoding.UTF8.GetBytes(pyramid.Descriptor));
            var folder = new OutputFile
            {
                Path = DeepZoomPyramid.FolderOf(path),
                Key = DeepZoomPyramid.FolderOf(descriptor.Key),
                Bytes = _tileBytes,
            };
            return _listsTiles ? [descriptor, .. _tiles] : [descriptor, folder];
        }

        public void Dispose()
        {
            // No file stays open from one piece to the next.
        }

        private OutputFile Write(string name, ReadOnlySpan<byte> content)
        {
            using var file = folder.Create(name);
            file.Stream.Write(content);
            return file.Commit();
        }
    }
}
