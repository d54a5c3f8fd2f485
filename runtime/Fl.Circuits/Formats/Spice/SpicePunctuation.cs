namespace Fl.Circuits.Spice;

/// <summary>
/// In a list of nets, a comma or a bracket is a space, as in <c>M1 (d, g, s, b) nmos</c>. In <c>a(0)</c> or
/// <c>u[0,1]/a</c> it is part of the name.
/// </summary>
internal static class SpicePunctuation
{
    private const int LongestIndex = 256;

    public static void Remove(LineScanner line)
    {
        if (!line.File.Bytes.Span[line.Offset(0)..line.Offset(line.Count)].ContainsAny("(),"u8))
        {
            return;
        }
        var (words, settings) = (new List<(int Offset, int Length)>(), Setting.Start(line, 1));
        var hasTwoNets = char.ToUpperInvariant((char)line[0][0]) is not ('M' or 'X' or '.' or '*');
        for (var word = 0; word < line.Count; word++)
        {
            if (word >= settings || (hasTwoNets && words.Count >= 3))
            {
                words.Add((line.Offset(word), line[word].Length));
            }
            else
            {
                Split(line[word], line.Offset(word), isHead: word == (line[0][0] == '.' ? 1 : 0), words);
            }
        }
        line.Rewrite(words.Count > 0 ? words : throw line.Error(0, "expected a card"));
    }

    private static void Split(ReadOnlySpan<byte> word, int offset, bool isHead, List<(int, int)> words)
    {
        for (int at = 0, start = 0; at <= word.Length; at++)
        {
            var letter = at < word.Length ? (char)word[at] : ',';
            var closer = (byte)(letter == '(' ? ')' : letter + 2);
            var inside = letter is '(' or '[' or '<' && at > start ? word[at..Math.Min(word.Length, at + LongestIndex)].IndexOf(closer) : -1;
            if (inside > 0 && !(isHead && letter == '(' && word.Slice(at, inside).Contains((byte)',')))
            {
                at += inside;
            }
            else if (letter is ',' or '(' or ')')
            {
                words.AddRange(at > start ? [(offset + start, at - start)] : []);
                start = at + 1;
            }
        }
    }
}
