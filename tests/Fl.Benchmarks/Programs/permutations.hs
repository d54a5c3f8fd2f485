insertions :: a -> [a] -> [[a]]
insertions x [] = [[x]]
insertions x (y : ys) = (x : y : ys) : map (y :) (insertions x ys)

permutations :: [a] -> [[a]]
permutations [] = [[]]
permutations (x : xs) = concat (map (insertions x) (permutations xs))

deranged :: Integer -> [Integer] -> Bool
deranged _ [] = True
deranged i (x : xs) = x /= i && deranged (i + 1) xs

main :: IO ()
main = print (length (filter (deranged 1) (permutations [1 .. 10])))
