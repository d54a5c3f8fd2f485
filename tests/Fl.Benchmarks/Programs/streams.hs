multiples :: Integer -> Integer -> [Integer]
multiples k n = n : multiples k (n + k)

merge :: [Integer] -> [Integer] -> [Integer]
merge (x : xs) (y : ys)
  | x < y = x : merge xs (y : ys)
  | y < x = y : merge (x : xs) ys
  | otherwise = x : merge xs ys

gaps :: [Integer] -> [Integer]
gaps (x : y : rest) = y - x : gaps (y : rest)

squares :: Integer -> Integer -> [Integer] -> Integer
squares 0 total _ = total
squares n total (x : xs) = total `seq` squares (n - 1) (total + x * x) xs

main :: IO ()
main = print (squares 10000000 0 (gaps (merge (multiples 3 3) (merge (multiples 5 5) (multiples 7 7)))))
