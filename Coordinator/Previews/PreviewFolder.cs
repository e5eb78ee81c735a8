using System.Collections.Concurrent;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Previews;

/// <summary>A preview's files, which never leave memory.</summary>
internal sealed class PreviewFolder : IOutputFolder
{
    private readonly ConcurrentDictionary<string, byte[]> _files = [];

    public byte[] this[string path] => _files[path];

    public string? Refuse(string path) => FarmPath.Refuse(path);

    public IPendingFile Create(string path) => new PendingFile(this, path);

    private sealed class PendingFile(PreviewFolder folder, string path) : IPendingFile
    {
        private readonly MemoryStream _content = new();

        public Stream Stream => _content;

        public OutputFile Commit()
        {
            folder._files[path] = _content.ToArray();
            return new OutputFile { Path = path, Bytes = _content.Length };
        }

        public void Dispose() => _content.Dispose();
    }
}
