namespace Fl.Simulation;

/// <summary>Keeps a name's control characters off the terminal.</summary>
internal static class Printable
{
    public static string Of(string line)
    {
        var letters = line.ToCharArray();
        for (var i = 0; i < letters.Length; i++)
        {
            letters[i] = char.IsControl(letters[i]) ? ' ' : letters[i];
        }
        return new string(letters);
    }
}
