namespace Fl.Cli.Regression;

/// <summary>Spells commands for people to paste, and for Slurm's script.</summary>
internal static class Shell
{
    /// <summary>The words that start this same flc, whether it has a launcher of its own or runs under dotnet.</summary>
    public static string[] Self => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(Shell).Assembly.Location]
        : [Environment.ProcessPath!];

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=+:,@".Contains(letter)) ? word : $"'{word.Replace("'", "'\\''")}'"));
}
