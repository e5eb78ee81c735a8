namespace RenderFarm.Coordinator.Scheduling;

/// <summary>
/// A job's tasks that have come back unfinished, oldest first. When a large farm loses its broker, that is tens of
/// thousands at once.
/// </summary>
internal sealed class ReturnedTasks
{
    private readonly LinkedList<JobTask> _inOrder = [];
    private readonly Dictionary<JobTask, LinkedListNode<JobTask>> _places = [];

    public int Count => _inOrder.Count;

    public void Add(JobTask task)
    {
        if (task.IsWanted && !_places.ContainsKey(task))
        {
            _places[task] = _inOrder.AddLast(task);
        }
    }

    /// <summary>The first that can run and passes the test. It stays until it is removed.</summary>
    public JobTask? Find(Func<JobTask, bool> suits)
    {
        for (var place = _inOrder.First; place is not null;)
        {
            var task = place.Value;
            place = place.Next;
            if (!task.IsWanted)
            {
                Remove(task);
            }
            else if (task.Pass.CanRun && suits(task))
            {
                return task;
            }
        }

        return null;
    }

    public void Remove(JobTask task)
    {
        if (_places.Remove(task, out var place))
        {
            _inOrder.Remove(place);
        }
    }
}
