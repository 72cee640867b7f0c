using System.Collections.Concurrent;

namespace CatEngine;

/// <summary>
/// Keeps values up to a total size, and drops the oldest to make room. The newest stays whatever its size, since its
/// caller is about to ask for it again. Safe to share between threads.
/// </summary>
internal sealed class BoundedCache<TKey, TValue>(long maxBytes)
    where TKey : notnull
    where TValue : class
{
    private readonly ConcurrentDictionary<TKey, TValue> values = new();
    private readonly Queue<(TKey Key, long Bytes)> oldestFirst = new();
    private long totalBytes;

    public TValue? Find(TKey key) => values.GetValueOrDefault(key);

    /// <summary>Returns the value. One that is already kept under the key stays.</summary>
    public TValue Add(TKey key, TValue value, long bytes)
    {
        lock (oldestFirst)
        {
            if (values.TryAdd(key, value))
            {
                oldestFirst.Enqueue((key, bytes));
                totalBytes += bytes;
            }

            while (totalBytes > maxBytes && oldestFirst.Count > 1)
            {
                var oldest = oldestFirst.Dequeue();
                values.TryRemove(oldest.Key, out _);
                totalBytes -= oldest.Bytes;
            }
        }

        return value;
    }
}
