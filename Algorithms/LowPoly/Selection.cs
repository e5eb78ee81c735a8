namespace RenderFarm.Algorithms.LowPoly;

internal interface IOrder<T>
{
    static abstract bool Precedes(T first, T second);
}

internal static class Selection
{
    /// <summary>Moves the <paramref name="count"/> least items to the front, in expected linear time.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Least<T, TOrder>(Span<T> items, int count)
        where TOrder : IOrder<T>
    {
        while (count > 0 && count < items.Length)
        {
            var place = (int)((ulong)Hash.At((ulong)count, items.Length) * (ulong)items.Length >> 32);
            var pivot = items[place];
            items[place] = items[^1];

            // Swapping always and counting by the comparison leaves no branch to mispredict.
            var before = 0;
            for (var index = 0; index < items.Length - 1; index++)
            {
                var item = items[index];
                items[index] = items[before];
                items[before] = item;
                before += TOrder.Precedes(item, pivot) ? 1 : 0;
            }

            items[^1] = items[before];
            items[before] = pivot;
            if (count <= before)
            {
                items = items[..before];
            }
            else
            {
                items = items[(before + 1)..];
                count -= before + 1;
            }
        }
    }
}
